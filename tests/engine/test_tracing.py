"""`case.need` names the field that is missing, or tells the rule's author that it cannot."""

import pytest

from compliance import Case, load
from compliance.engine.case import Context, Stop
from compliance.engine.tolerances import Tolerances
from tests.support import write_submission


def case_of(folder, *intakes):
    intakes = [
        {"orientation": "horizontal", "method": "knauss", "invert_level_m": 100} | each for each in intakes
    ]
    submission = load(write_submission(folder, reservoirs=[{"id": "lake", "intakes": intakes}]))
    (reservoir,) = submission.reservoirs
    return reservoir, Case(reservoir, None, Context(submission, Tolerances()))


def test_a_field_of_a_lists_entry_is_named(tmp_path):
    reservoir, case = case_of(tmp_path, {"id": "toma"})
    with pytest.raises(Stop) as stop:
        case.need(lambda: reservoir.intakes[0].diameter_m)
    assert stop.value.outcome.message == "Missing: Diameter."
    assert stop.value.outcome.remedy == "Give intakes.toma.diameter_m for lake."


def test_one_that_is_there_is_noted_under_its_own_label(tmp_path):
    reservoir, case = case_of(tmp_path, {"id": "toma", "diameter_m": 4})
    assert case.need(lambda: reservoir.intakes[0].diameter_m) == 4
    assert case.need(lambda: reservoir.intakes) is reservoir.intakes
    assert case.need(lambda: reservoir.intakes[0]) is reservoir.intakes[0]
    assert case.need(lambda: reservoir.intakes[0].diameter_m / 2) == 2
    assert [(step.label, step.value, step.unit) for step in case.steps] == [("Diameter", 4, "m")]


def test_an_empty_list_is_what_is_missing(tmp_path):
    reservoir, case = case_of(tmp_path)
    with pytest.raises(Stop) as stop:
        case.need(lambda: reservoir.intakes[0].diameter_m)
    assert stop.value.outcome.message == "Missing: Intakes."


def test_a_search_cannot_be_traced_and_the_author_is_told(tmp_path):
    reservoir, case = case_of(tmp_path, {"id": "toma"})
    with pytest.raises(TypeError, match="cannot trace which field is missing after intakes"):
        case.need(lambda: next(intake.diameter_m for intake in reservoir.intakes))


def test_nor_can_a_calculation_that_trips_on_a_missing_value(tmp_path):
    reservoir, case = case_of(tmp_path, {"id": "toma"}, {"id": "otra", "diameter_m": 4})
    for read in (
        lambda: reservoir.intakes[0].diameter_m * reservoir.intakes[1].diameter_m,
        lambda: max(intake.diameter_m for intake in reservoir.intakes),
    ):
        with pytest.raises(TypeError, match="cannot trace which field is missing"):
            case.need(read)
