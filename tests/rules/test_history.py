"""What has gone, or moved, since the previous declaration."""

import pytest

from tests.rules.world import INTAKE, SURVEY, build, expect

GROWN = {"survey.csv": SURVEY.replace("140,100", "140,120")}
LATER = {"lake.surveyed_on": "2025-01-01"}


@pytest.mark.parametrize(
    ("rule", "subject", "before", "now", "status", "words"),
    [
        ("removed", "pump", {}, {}, "pass", ""),
        ("removed", "pump", {}, {"pump": None}, "warning", "Pumping station pump"),
        ("removed", "pump", {"pump.owner": "Vecina"}, {"pump": None}, "not_applicable", ""),
        ("evidence", "town", {}, {"town": None}, "not_applicable", ""),
        ("evidence", "lake", {}, {}, "pass", ""),
        ("evidence", "lake", {"lake.spill_level_m": None}, {}, "pass", ""),
        ("evidence", "lake", {}, {"lake.spill_level_m": 136}, "warning", "Spill level 135 → 136"),
        ("evidence", "lake", {}, {"lake.flood_control": False}, "warning", "yes → no"),
        ("evidence", "lake", {}, {"lake.intakes.0.width_m": 4}, "warning", "Width (gate) 3 → 4"),
        (
            "evidence",
            "lake",
            {},
            {"lake.intakes": [INTAKE | {"id": "b"}]},
            "warning",
            "gate is gone; b is new",
        ),
        ("evidence", "lake", {"lake.restriction": {"level_m": 130}}, {}, "warning", "130 m was lifted"),
        ("evidence", "lake", {}, GROWN, "warning", "no later date"),
        ("evidence", "lake", {}, GROWN | LATER, "pass", ""),
        (
            "evidence",
            "lake",
            {},
            GROWN | {"lake.surveyed_on": "2020-01-16"},
            "warning",
            "before the previous",
        ),
        ("evidence", "lake", {}, {"survey.csv": SURVEY.replace("140,100", "139,120")}, "warning", "no later"),
        ("evidence", "lake", {}, {"survey.csv": SURVEY.replace("130,60,3.5\n", "")}, "warning", "no later"),
        ("evidence", "tunnel", {"tunnel.design_flow_m3s": 3}, {}, "warning", "Design flow 3 → 4"),
        (
            "evidence",
            "tunnel",
            {"tunnel.design_flow_m3s": 3, "tunnel.declared.discharge_arc_m3s": 3},
            {},
            "pass",
            "",
        ),
        ("evidence", "pump", {}, {"pump.nameplate_flows_m3s": [2, 2]}, "warning", "0.5, 1.5 → 2, 2"),
        ("evidence", "lake", {}, LATER, "warning", "same volumes"),
        ("evidence", "lake", {}, {"survey.csv": SURVEY.replace("140,", "135,79,4\n140,")}, "pass", ""),
        ("evidence", "plant", {}, {"plant.units.1.net_capacity_mw": 40}, "warning", "(u2) 36 → 40"),
        ("evidence", "town", {}, {"town.declared.demand_m3s": 0.5}, "warning", "1 → 0.5, on the same source"),
        ("evidence", "town", {}, {"town.declared.demand_m3s": 2}, "pass", ""),
        (
            "evidence",
            "town",
            {},
            {"town.declared.demand_m3s": 0.5, "town.demand_source": "Census"},
            "pass",
            "",
        ),
    ],
)
def test_changes(tmp_path, rule, subject, before, now, status, words):
    previous = build(tmp_path / "before", before)
    report = expect(tmp_path, f"history.{rule}", subject, now, status, None, words, previous=previous)
    assert any(caveat.subject == subject for caveat in report.caveats) == (status == "warning")
