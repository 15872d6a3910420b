"""Why a difference cannot matter. Whatever this list does not cover is remarked."""

import operator
from datetime import date

from compliance import Reservoir
from compliance.kit import Asset, fold, later, members_of

from . import _tables
from ._rounds import Difference, Exemption, Rounds
from ._yearly import YEARLY, yearly

# The figures that Annexes 4 to 9 compare with last round's, and the evidence that they weigh in doing so.
_CURVE_NAMES = ("flood_volume", "min_guide_curve", "max_guide_curve")
_CURVES = tuple(f"declared.{name}_hm3" for name in _CURVE_NAMES)
_ARCS = ("declared.generation_arc_m3s", "declared.discharge_arc_m3s", "declared.pumping_arc_m3s")
_ARCS_EVIDENCE = ("penstock_flows_m3s", "design_flow_m3s", "nameplate_flows_m3s", "physical_change")
_VOLUMES = (
    "declared.dead_volume_hm3",
    "declared.*_technical_volume_hm3",
    "declared.useful_volume_hm3",
    "declared.total_volume_hm3",
)
_TEXTS = ("name", "owner", "restriction.source", *(f"studies.{name}" for name in _CURVE_NAMES))
_METERING_YEARS = 5  # Anexo 1 §2


def remarked(rounds: Rounds, asset: Asset | None) -> list[Difference]:
    return [each for each in rounds.of(asset) if not rounds.exemption(each, EXEMPTIONS)]


def _is_rewritten(difference: Difference) -> bool:
    """Whether only the form changed: a table's rounding, a text's case or accents, or "no" for a blank."""
    if frames := difference.frames():
        return _tables.is_same(*frames, difference.rounds.parameters["rounding_pct"])
    old, new = difference.change.old, difference.change.new
    if difference.key in ("availability.guaranteed", "factor_test.for_audit"):
        return not (old or new)
    return difference.key in _TEXTS and difference.is_in_both and fold(old) == fold(new)


def _annex_compares_it(difference: Difference) -> bool:
    """Whether an annex's rule judges this change. None does for another agent's asset, or a new figure."""
    is_own = difference.old.owner is None and difference.new.owner is None
    return is_own and difference.change.change != "added"


def _annex_weighs_the_curve(difference: Difference) -> bool:
    """Whether an annex's own rule is enough to judge this change in a guide curve or a flood volume.

    The annexes accept any new survey as its reason. So where the survey's change is itself exempt, the curve
    may move only by as much as the survey lost.
    """
    rounds, change = difference.rounds, difference.change
    survey = _survey_of(difference.new, rounds)
    if (
        survey
        and (frames := survey.frames())
        and difference.is_in_both
        and rounds.exemption(survey, EXEMPTIONS)
    ):
        old_hm3, new_hm3 = (frame["volume_hm3"].max() for frame in frames)
        moved_hm3 = max(abs(new - old) for old, new in zip(change.old, change.new, strict=True))
        if rounds.tolerances.volume.exceeds(moved_hm3, max(old_hm3 - new_hm3, 0.0)):
            return False
    return _annex_compares_it(difference)


def _survey_of(reservoir: Asset, rounds: Rounds) -> Difference | None:
    return next((each for each in rounds.of(reservoir) if each.key == "bathymetry"), None)


def _arc_moved_with_it(difference: Difference) -> bool:
    """Whether the arc changed along with its evidence, so that an annex judges the change.

    If the arc stayed, its evidence may have been changed to fit it, and no annex would see that.
    """
    within = difference.rounds.tolerances.flow
    return any(
        arc.is_in_both and _annex_compares_it(arc) and not within.allows(arc.change.new, arc.change.old)
        for arc in difference.rounds.of(difference.new)
        if arc.key in _ARCS
    )


def has_newer_survey(old: Reservoir, new: Reservoir, rounds: Rounds) -> bool:
    """One that the agent could not have given last round."""
    day = new.surveyed_on
    if day is None or (old.surveyed_on and day <= old.surveyed_on):
        return False
    return rounds.old.declared_on.year <= day.year and day <= rounds.new.declared_on


def _is_silted(reservoir: Asset, rounds: Rounds) -> bool:
    survey = _survey_of(reservoir, rounds)
    if survey is None or (frames := survey.frames()) is None or _is_rewritten(survey):
        return False
    is_smaller = _tables.no_layer_grew(*frames, rounds.parameters["rounding_pct"])
    return is_smaller and has_newer_survey(survey.old, survey.new, rounds)


def _volume_follows_silting(difference: Difference) -> bool:
    """Whether the volume fell along with a silted survey. Annexes 2, 3, 13 and 14 check it against that."""
    rounds, reservoir = difference.rounds, difference.new
    if not difference.is_in_both or difference.change.new > difference.change.old:
        return False
    members = [rounds.new.get(Reservoir, id) for id in members_of(reservoir, rounds.new)]
    return any(_is_silted(each, rounds) for each in (reservoir, *members))


def _enficc_follows_the_year(difference: Difference) -> bool:
    """Whether the declared ENFICC fell, or rose in a submission that has a year's usual changes.

    `history.enficc` then checks the rise in its base, and `creg071.enficc` checks it against that base.
    """
    rounds = difference.rounds
    if not difference.is_in_both:
        return False
    return difference.change.new < difference.change.old or any(yearly(rounds, a) for a in rounds.new.assets)


def _takes_no_less(difference: Difference) -> bool:
    """Month by month: more demand, or less of it returned."""
    change, sign = difference.change, -1 if "return" in difference.key else 1
    if not difference.is_in_both:
        return False
    if difference.key == "demand_by_year_m3s":  # the list may have moved on by a year
        is_no_less = any(all(map(operator.ge, change.new, old)) for old in (change.old, change.old[1:]))
        return is_no_less and max(change.new) >= max(change.old)
    return all(sign * (new - old) >= 0 for old, new in zip(change.old, change.new, strict=True))


def _outage_left_the_window(difference: Difference) -> bool:
    first_day = date(difference.rounds.new.declared_on.year - _METERING_YEARS, 12, 1)
    start = difference.key.split(".")[1].partition("/")[0]
    ends = [outage.end for outage in difference.old.outages if str(outage.start) == start]
    return difference.change.change == "removed" and max(ends) < first_day


_FOR_ANNEXES = later("Annexes 4 to 9 already compare it with the previous declaration.")
_SILTED = later("A newer survey holds no more water between any two levels.")

EXEMPTIONS = (
    Exemption(later("It says the same, written another way."), ("*",), _is_rewritten),
    *YEARLY,
    Exemption(
        later("Each round has its date. An earlier one, or another agent, earns a caveat of its own."),
        ("declared_on", "agent.name"),
    ),
    Exemption(
        later("It follows from this year's new evidence, or fell. Its base is compared apart."),
        ("declared.enficc_kwh_per_day",),
        _enficc_follows_the_year,
    ),
    Exemption(_FOR_ANNEXES, _CURVES, _annex_weighs_the_curve),
    Exemption(_FOR_ANNEXES, _ARCS, _annex_compares_it),
    Exemption(_FOR_ANNEXES, _ARCS_EVIDENCE, _arc_moved_with_it),
    Exemption(
        _SILTED,
        ("bathymetry", "surveyed_on"),
        lambda difference: _is_silted(difference.new, difference.rounds),
    ),
    Exemption(_SILTED, _VOLUMES, _volume_follows_silting),
    Exemption(
        later("The withdrawal leaves no more water than it did."),
        (
            *("declared.demand_m3s", "source_demand_m3s", "demand_by_year_m3s"),
            *("declared.return_factor_pct", "source_return_factor_pct"),
        ),
        _takes_no_less,
    ),
    Exemption(
        later("Sources are renewed each year, and their figures are compared apart."),
        ("demand_source", "return_source"),
        lambda difference: difference.is_in_both,
    ),
    Exemption(
        later("Last round's works need not be told again."),
        ("physical_change",),
        lambda difference: difference.change.change == "removed",
    ),
    Exemption(later("The outage ended before the metering window."), ("outages.*",), _outage_left_the_window),
    Exemption(
        later("No capacity, volume or ENFICC comes from it: it serves the simulation or the planning model."),
        (
            *("simulation.*", "initial_level_m", "energy_target_mwh", "sddp.*"),
            *(
                "declared.firm_energy_mwh_per_year",
                "declared.useful_energy_gwh",
                "conversion_factor_gwh_per_hm3",
            ),
        ),
    ),
)
