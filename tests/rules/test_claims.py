"""What an auditor's ruling does to each kind of claim."""

import pytest

import compliance
from compliance.engine.report import Ruling
from compliance.engine.rulebook import open_rulebook
from compliance.engine.run import run
from compliance.language import using_language
from tests.rules.test_cross_checks import (
    FULL,
    LEVEL,
    MW,
    OUTLET,
    OWN,
    TOWER,
    ZMAX,
    ZTEC,
    intakes,
    meter,
    out,
    restricted,
    tunnel,
)
from tests.rules.world import AGGREGATE, ASSETS, CHAIN, NEW, POND, build, expect, wide
from tests.support import result_of

OUTAGE = meter({"2024-05-06 19:00": 36}, **FULL) | out(("u1", "2024-05-01", "2024-05-31"))
RUNNING = NEW | {"plant.metering": "meter.csv"} | meter({"2024-05-06 19:00": 60}, **FULL)
LATE = {"plant.in_operation_since": "2025-12-01"}
BORROWED = {
    "meter.csv": wide(("2024-05-06", "GRANDE", "GRND", 9), ("2024-05-06", "VECINA", "PLNT", 73)),
    "plant.name": "Grande",
}
RENAMED = {"tunnel": None, "canal": ASSETS["tunnel"], "canal.declared.discharge_arc_m3s": 9}


def ruled(report, decision, kind):
    who = {"reason": "Seen on site", "name": "Auditoría Ficticia", "agent": "Ficticia S.A.", "year": 2025}
    claims = [claim for claim in report.claims if claim.kind == kind]
    assert claims
    return [
        Ruling(claim=c.id, decision=decision, subject=c.subject, kind=kind, item=c.item, **who)
        for c in claims
    ]


def judged(submission, rule, previous=None, rulings=(), year=None):
    return run(submission, open_rulebook([f"cno512.{rule}"] if rule else []), previous, rulings, year)


@pytest.mark.parametrize(
    ("kind", "rule", "subject", "changes", "before", "statuses"),
    [
        ("outage", "a1.metered", "plant", OUTAGE, None, "not_evaluated pass fail"),
        (
            "outage",
            "a1.metered",
            "plant",
            OUTAGE | out(("u1", "2020-12-01", "2025-11-30")),
            None,
            "warning pass fail",
        ),
        ("new_plant", "a1.metered", "plant", RUNNING, None, "not_evaluated not_applicable fail"),
        ("new_plant", "a1.new_plant", "plant", RUNNING, None, "not_evaluated pass not_applicable"),
        ("new_plant", "a1.new_plant", "plant", RUNNING | {MW: 73}, None, "fail fail fail"),
        ("new_plant", "a1.metered", "plant", NEW, None, "not_applicable not_applicable not_evaluated"),
        (
            "new_in_chain",
            "a1.metered",
            "chain",
            CHAIN | NEW | meter({"2024-05-06 19:00": 28}, **FULL),
            None,
            "not_evaluated pass fail",
        ),
        (
            "late_start",
            "a1.metered",
            "plant",
            LATE | meter({"2025-12-01 00:00": 72}, **FULL),
            None,
            "not_evaluated pass fail",
        ),
        (
            "late_start",
            "a1.metered",
            "plant",
            LATE | meter({"2025-12-11 00:00": 72}, **FULL),
            None,
            "not_evaluated not_evaluated fail",
        ),
        ("other_meter", "a1.metered", "plant", BORROWED, None, "not_evaluated pass not_evaluated"),
        (
            "no_regulation",
            LEVEL,
            "lake",
            {"lake.regulation_over_one_day": False, ZTEC: 117},
            None,
            "not_evaluated not_applicable fail",
        ),
        ("no_regulation", "a13.useful_volume", "lake", POND, None, "pass pass not_evaluated"),
        ("own_study", LEVEL, "lake", intakes(OWN), None, "pass pass not_evaluated"),
        (
            "intake_flow",
            LEVEL,
            "lake",
            intakes({"design_flow_m3s": 18}) | {ZTEC: 117},
            None,
            "not_evaluated pass fail",
        ),
        (
            "intake_flow",
            LEVEL,
            "lake",
            intakes(OWN | {"design_flow_m3s": 18}),
            None,
            "not_evaluated pass not_evaluated",
        ),
        ("tower", LEVEL, "lake", intakes(TOWER, TOWER | {"invert_level_m": 125}), None, "pass pass fail"),
        (
            "not_for_generation",
            LEVEL,
            "lake",
            intakes({}, OUTLET | {"invert_level_m": 125}),
            None,
            "pass pass fail",
        ),
        (
            "restriction",
            "a3.max_physical_level",
            "lake",
            restricted(130) | {ZMAX: 130},
            None,
            "pass pass fail",
        ),
        ("restriction", "a3.max_physical_level", "lake", restricted(130), None, "fail fail fail"),
        (  # with no intake for generation, the lowest outlet is the floor
            "not_for_generation",
            "a2.min_technical_volume",
            "lake",
            intakes(OUTLET, OUTLET | {"invert_level_m": 130}),
            None,
            "not_evaluated pass fail",
        ),
        ("physical_change", "a8.unchanged", "tunnel", tunnel(5, 5, "Relined in 2025"), {}, "pass pass fail"),
        ("first_evidence", "a8.unchanged", "tunnel", {}, tunnel(3, None), "not_evaluated pass fail"),
        ("new_asset", "a8.unchanged", "canal", RENAMED, {}, "not_evaluated not_applicable fail"),
        (
            "new_asset",
            "a8.unchanged",
            "canal",
            RENAMED,
            {"third": ASSETS["tunnel"]},
            "not_evaluated not_applicable not_evaluated",
        ),
        (
            "obligation_ended",
            "a5.obligation",
            "lake",
            {"lake.other_uses": False, "lake.declared.min_guide_curve_hm3": None},
            {},
            "not_evaluated not_applicable fail",
        ),
        (
            "owner",
            "a14.dead_volume",
            "lake",
            {"lake.owner": "Vecina", "lake.declared.dead_volume_hm3": 1},
            None,
            "not_evaluated not_applicable fail",
        ),
    ],
)
def test_with_no_ruling_then_accepted_then_rejected(tmp_path, kind, rule, subject, changes, before, statuses):
    submission = compliance.load(build(tmp_path / "now", changes))
    previous = None if before is None else compliance.load(build(tmp_path / "before", before))
    unruled = judged(submission, rule, previous)
    accepted, rejected = (
        judged(submission, rule, previous, ruled(unruled, d, kind)) for d in ("accepted", "rejected")
    )
    found = [result_of(report, f"cno512.{rule}", subject).status for report in (unruled, accepted, rejected)]
    assert found == statuses.split()
    assert kind in [caveat.code for caveat in unruled.caveats]
    assert all("ruling" in [caveat.code for caveat in report.caveats] for report in (accepted, rejected))


@pytest.mark.parametrize(
    ("changes", "year", "holds"),
    [
        (
            {"plant.tailwater_level_m": -90, "tunnel.design_flow_m3s": 9, "declared_on": "2025-12-20"},
            None,
            True,
        ),
        ({}, 2025, True),
        ({}, 2026, False),
        ({MW: 71}, None, False),
        (out(("u1", "2024-05-01", "2024-06-30")), None, False),
        (meter({"2024-05-06 19:00": 37}, **FULL), None, False),
        ({"plant.units.0.net_capacity_mw": 37}, None, False),
    ],
)
def test_a_ruling_lapses_with_its_claim_and_says_so(tmp_path, changes, year, holds):
    with using_language("es"):
        rulings = ruled(
            judged(compliance.load(build(tmp_path / "a", OUTAGE)), "a1.metered"), "accepted", "outage"
        )
    report = judged(
        compliance.load(build(tmp_path / "b", OUTAGE | changes)), "a1.metered", None, rulings, year
    )
    assert result_of(report, "cno512.a1.metered").status == ("pass" if holds else "not_evaluated")
    assert ("lapsed_ruling" in [caveat.code for caveat in report.caveats]) != holds


def test_a_ruling_is_nothing_to_another_agent(tmp_path):
    submission = compliance.load(build(tmp_path, OUTAGE))
    rulings = ruled(judged(submission, "a1.metered"), "accepted", "outage")
    other = submission.model_copy(update={"agent": submission.agent.model_copy(update={"name": "Otra"})})
    report = judged(other, "a1.metered", None, rulings)
    assert (report.verdict, report.rulings) == ("incomplete", ())


@pytest.mark.parametrize(
    ("rule", "subject", "changes", "status", "words"),
    [
        (
            "a1.contract",
            "plant",
            {"plant.owner": "Vecina S.A.", MW: 999},
            "not_applicable",
            "another agent's",
        ),
        *(
            ("a1.contract", "plant", {"plant.owner": name}, "not_evaluated", "not another agent")
            for name in ("Ficticia S.A.", "FICTICIA", "Ficticia SA ESP", "N/A", "propio")
        ),
        ("a1.contract", "plant", CHAIN | {"plant.owner": "Vecina"}, "not_evaluated", "agent's chain"),
        ("a1.contract", "chain", CHAIN | {"chain.owner": "Vecina"}, "not_evaluated", "plant, lower"),
        ("a14.dead_volume", "pond", AGGREGATE | {"pond.owner": "Vecina"}, "not_evaluated", "agent's both"),
        ("a14.dead_volume", "lake", {"lake.owner": "Vecina"}, "not_evaluated", "agent's plant"),
        (
            "a14.dead_volume",
            "lake",
            {"lake.owner": "Vecina", "plant.draws_from": None},
            "not_evaluated",
            "agent's plant",
        ),
        ("a14.dead_volume", "lake", {"lake.owner": "Vecina", "plant.owner": "Vecina"}, "not_applicable", ""),
    ],
)
def test_another_agents_asset(tmp_path, rule, subject, changes, status, words):
    expect(tmp_path, rule, subject, changes, status, None, words)


@pytest.mark.parametrize(
    ("before", "status"), [({}, "not_evaluated"), ({"plant.owner": "Otra"}, "not_applicable")]
)
def test_an_asset_that_was_the_agents_last_round(tmp_path, before, status):
    expect(
        tmp_path,
        "a1.contract",
        "plant",
        {"plant.owner": "Vecina"},
        status,
        previous=build(tmp_path / "b", before),
    )


@pytest.mark.parametrize(
    ("owner", "status"),
    [
        *(
            (name, "not_evaluated")
            for name in (
                "EFV",
                "Valle, Empresa Ficticia",
                "Ficticia",
                "E.F.V. S.A.",
                "FVAG",
                "Nuestra filial",
            )
        ),
        *((name, "not_applicable") for name in ("Ficticia del Norte", "Agente Vecino")),
    ],
)
def test_the_agent_is_known_by_a_short_name_its_initials_and_its_code(tmp_path, owner, status):
    submission = compliance.load(build(tmp_path, {"plant.owner": owner}))
    agent = submission.agent.model_copy(update={"name": "Empresa Ficticia del Valle S.A.", "code": "FVAG"})
    report = judged(submission.model_copy(update={"agent": agent}), "a1.contract")
    assert result_of(report, "cno512.a1.contract").status == status


@pytest.mark.parametrize(
    ("before", "now", "status"),
    [
        ({}, {"tunnel": None}, "not_evaluated"),
        ({"tunnel.owner": "Otra"}, {"tunnel": None}, "not_applicable"),
        ({"canal": ASSETS["tunnel"] | {"owner": "Vecina"}}, {"tunnel": None}, "not_applicable"),
        ({}, {}, "not_applicable"),
    ],
)
def test_renaming_an_asset_does_not_give_it_away(tmp_path, before, now, status):
    changes = now | {"canal": ASSETS["tunnel"] | {"owner": "Vecina"}}
    expect(tmp_path, "a8.discharge_arc", "canal", changes, status, previous=build(tmp_path / "b", before))


@pytest.mark.parametrize(
    ("kind", "rule", "changes", "later"),
    [
        ("tower", LEVEL, intakes(TOWER, TOWER | {"invert_level_m": 125}), {ZTEC: 119}),
        ("own_study", LEVEL, intakes(OWN), {ZTEC: 119}),
        ("not_for_generation", LEVEL, intakes({}, OUTLET), {"plant.units.0.nameplate_flow_m3s": 17}),
        ("restriction", "a3.max_physical_level", restricted(130) | {ZMAX: 130}, {ZMAX: 130.01}),
        ("owner", "a14.dead_volume", {"lake.owner": "Vecina"}, {"lake.spill_level_m": 136}),
        ("new_plant", "a1.new_plant", RUNNING, {"plant.units.0.net_capacity_mw": 37}),
        (
            "other_meter",
            "a1.metered",
            BORROWED
            | {
                "meter.csv": BORROWED["meter.csv"].replace("PLNT", "VCNA"),
                "plant.metering": {"file": "meter.csv", "select": "VCNA"},
                "plant.name": "Mayor",
            },
            {"meter.csv": BORROWED["meter.csv"].replace("PLNT", "VCNA").replace("GRND", "PLNT")},
        ),
    ],
)
def test_a_ruling_lapses_with_the_figure_that_it_excused(tmp_path, kind, rule, changes, later):
    rulings = ruled(judged(compliance.load(build(tmp_path / "a", changes)), rule), "accepted", kind)
    report = judged(compliance.load(build(tmp_path / "b", changes | later)), rule, None, rulings)
    assert [caveat.code for caveat in report.caveats if "ruling" in caveat.code] == ["lapsed_ruling"]
