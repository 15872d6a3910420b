"""Which design flow suits a run-of-river plant."""

from collections.abc import Iterator, Mapping

import numpy as np

from compliance.core.chart import Chart, Guide, Series
from compliance.core.page import Page
from compliance.hydrology.duration import flow_exceeded_m3s
from compliance.hydrology.records import Floats
from compliance.hydrology.run_of_river import candidate_flows_m3s, mean_turbined_m3s, shares_of_the_year
from compliance.language import number, tr
from compliance.studies.flow_record import FlowRecord
from compliance.studies.run_of_river.appraisal import (
    CRITERIA,
    Appraisal,
    appraise,
    assumptions_grid,
    ecological_flow_m3s,
    plain,
)
from compliance.studies.run_of_river.assumptions import Assumptions, Criterion
from compliance.studies.run_of_river.flow_duration import TIMES_PCT, duration_chart
from compliance.studies.run_of_river.wild_values import wild_values
from compliance.studies.titles import titled

_PHYSICAL = ("design_flow_m3s", "power_kw", "energy_mwh_per_year", "capacity_factor_pct")


def design_flow(
    record: FlowRecord, given: Assumptions, river: str | None = None
) -> tuple[Page, dict[str, object]]:
    if absent := record.absent_months():
        raise record.refuse(
            tr("A year's energy needs flows for all twelve months. Add some for {months}.", months=absent)
        )
    weights = shares_of_the_year(record.times)
    ecological_m3s = float(ecological_flow_m3s(given, np.asarray(weights @ record.flows_m3s)))
    available = np.maximum(record.flows_m3s - ecological_m3s, 0).round(9)
    if not available.any():
        message = tr(
            "The river never carries more than the ecological flow, {flow} m³/s. "
            "Check both, and their units.",
            flow=ecological_m3s,
        )
        raise record.refuse(message)
    min_share = given.min_flow_pct / 100

    def plants(design_m3s: Floats) -> Appraisal:
        turbined_m3s = mean_turbined_m3s(available, weights, design_m3s, min_share)
        return appraise(given, np.full_like(design_m3s, given.head_m), design_m3s, turbined_m3s)

    candidates = candidate_flows_m3s(available, min_share)
    tried = plants(candidates)
    best = {c: candidates[row] for c in given.criteria if (row := tried.best(c)) is not None}
    usual = zip(reversed(TIMES_PCT), flow_exceeded_m3s(available, TIMES_PCT[::-1]), strict=True)
    named = [
        *((tr(CRITERIA[criterion][2]), flow) for criterion, flow in best.items()),
        *((tr("Your own"), flow) for flow in given.design_flows_m3s),
        *((f"Q{pct}", flow) for pct, flow in usual if flow > 0),
    ]
    listed = plants(np.array([flow for _, flow in named]))
    winners = {criterion: listed.plant(row) for row, criterion in enumerate(best)}
    warnings, wild = wild_values(record)
    data: dict[str, object] = {
        "assumptions": given.as_data() | {"ecological_flow_m3s": plain(ecological_m3s)},
        "best": {c.replace("-", "_"): winners.get(c) for c in given.criteria},
        "points": [listed.plant(row) for row in range(len(best), len(named))],
        "wild_values": wild,
    }

    chosen = given.criteria[0]
    guides = [Guide(tr("Design flow plus ecological flow"), best[chosen] + ecological_m3s)]
    guides += [Guide(tr("Ecological flow"), ecological_m3s)] if ecological_m3s else []
    # Drawn out to the greatest flood, the curves would squeeze the part that matters.
    reach_m3s = min(candidates[-1], max(1.5 * best[chosen], float(flow_exceeded_m3s(available, 5))))
    marked = {criterion: flow for criterion, flow in best.items() if flow <= reach_m3s}
    curves = plants(np.unique(np.append(np.linspace(0, reach_m3s, 301)[1:], list(marked.values()))))
    page = Page(
        titled(tr("Design flow"), record.table, river),
        [
            *((name, _summary(listed, row)) for row, (name, _) in enumerate(named[: len(best)])),
            (tr("Ecological flow"), f"{number(ecological_m3s)} m³/s"),
            record.fact(),
        ],
        [
            *listed.grids(tr("Plant size"), [(name, row) for row, (name, _) in enumerate(named)], _PHYSICAL),
            assumptions_grid(given),
        ],
        [*warnings, *_notes(listed, len(best), candidates[0]), *given.notes(), *record.notes()],
        [
            *_charts(curves, given.criteria, marked),
            duration_chart(record, *guides),
        ],
    )
    return page, data


def _summary(plants: Appraisal, row: int) -> str:
    flow, power, energy = (plants.shown(key, row) for key in _PHYSICAL[:3])
    return tr("{flow} m³/s, {power} kW, {energy} MWh a year", flow=flow, power=power, energy=energy)


def _notes(listed: Appraisal, winners: int, smallest_m3s: float) -> Iterator[str]:
    if listed.figures["npv"][0] < 0:
        yield tr("No design flow pays at this price and rate: the highest NPV is only the smallest loss.")
    if (listed.figures["design_flow_m3s"][:winners] == smallest_m3s).any():
        yield tr("A best flow is the smallest that was tried: with these costs, smaller is always better.")
    yield tr("Q95 is the flow left for the plant 95 % of the time, after the ecological flow; and so on.")


def _charts(
    curves: Appraisal, criteria: tuple[Criterion, ...], best_m3s: Mapping[Criterion, float]
) -> Iterator[Chart]:
    flows = curves.figures["design_flow_m3s"]
    for criterion in criteria:
        key, sign, winner = CRITERIA[criterion]
        label, values, _ = curves.column(key)
        if sign < 0:  # costs and paybacks soar where a plant hardly runs, and would flatten the rest
            values = np.where(values <= 5 * np.fmin.reduce(values), values, np.nan)
        if np.isfinite(values).any():
            title = tr("{figure} against design flow", figure=label)
            guides = [Guide(tr(winner), best_m3s[criterion], "x")] if criterion in best_m3s else []
            yield Chart(title, tr("Design flow (m³/s)"), label, [Series(label, flows, values)], guides)
