"""A simulation as people read it: its figures by month, and a page that sums them up."""

from collections.abc import Iterator

import numpy as np

from compliance.core.chart import Chart
from compliance.core.page import Listing, Page
from compliance.language import listed, number, tr
from compliance.simulator.charts import energy_charts, level_chart
from compliance.simulator.model import Model
from compliance.simulator.network import Network
from compliance.simulator.optimum import rule_is_best
from compliance.simulator.records import gauge_of, has_inflow, spans
from compliance.simulator.run import Block, Trace, shortfall
from compliance.simulator.scenario import Floats, Period

MOST_CHARTS = 20  # of each kind on a page


def blocks_of(trace: Trace) -> dict[str, Block]:
    """Each block of the submission that has figures, by id and by column."""
    nodes, plants = trace.network.nodes.values(), trace.network.plants

    def offtakes(block: str) -> list[str]:
        return sorted(offtake.id for node in nodes for offtake in getattr(node, block))

    none = np.zeros_like(trace.left_m3s)
    return {
        "reservoirs": {
            id: {"level_m": trace.level_m(id), **columns} for id, columns in trace.reservoirs.items()
        },
        "plants": {
            id: {
                "flow_m3s": columns["flow_m3s"],
                "energy_mwh": columns["energy_mwh"],
                "shortfall_mwh": trace.shortfall_mwh(id),
                **_passing(trace, id, none),
            }
            for id, columns in trace.plants.items()
        },
        "withdrawals": {
            id: {"supplied_m3s": trace.offtakes[id]["flow_m3s"], "shortfall_m3s": trace.unmet_m3s(id)}
            for id in offtakes("withdrawals")
        },
        "conduits": {id: trace.offtakes[id] for id in offtakes("conduits")},
        "pumps": {id: trace.offtakes[id] for id in offtakes("pumps")},
        "rivers": {
            id: {"outflow_m3s": columns["spill_m3s"], "deficit_hm3": columns["deficit_hm3"]}
            for id, columns in trace.reaches.items()
            if id not in plants and id not in trace.network.left_out
        },
    }


def _passing(trace: Trace, plant: str, none: Floats) -> dict[str, Floats]:
    """The spill and the deficit at a run-of-river plant. A reservoir's are listed with the reservoir."""
    at_its_site = trace.reaches[plant] if trace.network.homes[plant].id == plant else {}
    return {column: at_its_site.get(column, none) for column in ("spill_m3s", "deficit_hm3")}


def period_text(period: Period) -> str:
    return tr(
        "{first} to {last} ({count} months)", first=period.names[0], last=period.names[-1], count=len(period)
    )


def rivers_fact(model: Model, network: Network) -> tuple[str, str]:
    """The rivers that feed this part of the cascade, each with its file."""
    submission = model.submission
    streams = [
        stream for stream in (*submission.rivers, *submission.minor_series) if stream.id in network.nodes
    ]
    gauges = (gauge_of(stream, submission) or stream for stream in streams if has_inflow(stream, submission))
    names = {g.id: (g.name or g.id) + (f" ({listed(g.flows.file, 2)})" if g.flows else "") for g in gauges}
    return tr("Inflows"), listed(names.values()) or "-"


def model_notes(network: Network) -> list[str]:
    left_out = [tr("{id} is left out. {reason}", id=id, reason=why) for id, why in network.left_out.items()]
    return [*network.notes, *left_out]


def simulation_page(model: Model, trace: Trace) -> Page:
    period = trace.scenario.period
    facts = [
        (tr("Mean energy"), tr("{energy} MWh a year", energy=number(_yearly(trace.energy_mwh()), 0))),
        (tr("Period"), period_text(period)),
        rivers_fact(model, trace.network),
        (tr("Water balance error"), f"{number(trace.balance_error_hm3(), 6)} {tr('hm³')}"),
    ]
    facts += [(tr("Scenarios"), str(count)) for count in trace.scenario.width]
    grids = [grid for grid in (_reservoirs(trace), _plants(trace), _offtakes(trace)) if grid.rows]
    charts, complete = _charts(trace)
    notes = [*_findings(model, trace), *model_notes(trace.network)]
    if not complete:
        notes.append(tr("The page charts the {count} largest reservoirs and plants.", count=MOST_CHARTS))
    return Page(tr("Simulation of {agent}", agent=model.submission.agent.name), facts, grids, notes, charts)


def _yearly(by_month: Floats) -> float:
    return 12 * float(by_month.mean())


def _mean_flow(trace: Trace, flows_m3s: Floats) -> str:
    return number(float(np.average(flows_m3s, axis=0, weights=trace.scenario.period.hours).mean()), 2)


def _months_with(shortfalls: Floats) -> str:
    return number(float((shortfalls > 0).sum(axis=0).mean()), 1)


def _reservoirs(trace: Trace) -> Listing:
    rows = []
    for id, columns in trace.reservoirs.items():
        levels, volumes = trace.level_m(id), columns["volume_hm3"]
        ends = ["-" if np.isnan(level) else number(level, 2) for level in (levels.min(), levels[-1].mean())]
        flows = [_mean_flow(trace, columns[key]) for key in ("inflow_m3s", "spill_m3s")]
        rows.append([id, *ends, number(volumes[-1].mean(), 1), *flows])
    header = [
        tr("Id"),
        tr("Lowest level (m)"),
        tr("Final level (m)"),
        tr("Final volume (hm³)"),
        tr("Mean inflow (m³/s)"),
        tr("Mean spill (m³/s)"),
    ]
    return Listing(tr("Reservoirs"), header, rows)


def _plants(trace: Trace) -> Listing:
    rows = []
    for id, columns in trace.plants.items():
        short = trace.shortfall_mwh(id)
        missed = [_months_with(short), number(short.sum(axis=0).mean(), 0)]
        made = [_mean_flow(trace, columns["flow_m3s"]), number(_yearly(columns["energy_mwh"]), 0)]
        rows.append([id, *made, *(missed if id in trace.scenario.targets_mwh else ["-", "-"])])
    header = [
        tr("Id"),
        tr("Mean flow (m³/s)"),
        tr("Energy (MWh a year)"),
        tr("Months short"),
        tr("Shortfall (MWh)"),
    ]
    return Listing(tr("Plants"), header, rows)


def _offtakes(trace: Trace) -> Listing:
    rows = [
        [
            id,
            _mean_flow(trace, columns["flow_m3s"]),
            _months_with(trace.unmet_m3s(id)) if id in trace.network.homes else "-",
        ]
        for id, columns in trace.offtakes.items()
    ]
    return Listing(
        tr("Withdrawals, conduits and pumps"), [tr("Id"), tr("Mean flow (m³/s)"), tr("Months short")], rows
    )


def _findings(model: Model, trace: Trace) -> Iterator[str]:
    months = trace.scenario.period.months

    def when(shortfalls: Floats) -> str:
        short = shortfalls.reshape(len(months), -1).any(axis=1)
        return spans(months[short]) if short.any() else ""

    planned = False
    for plant in (None, *sorted(trace.scenario.targets_mwh)):
        if found := when(trace.shortfall_mwh(plant)):
            name = plant or tr("all plants together")
            yield tr("The energy target of {id} is not met in {months}.", id=name, months=found)
            planned = planned or not rule_is_best(trace.network, plant)
    if planned:
        yield tr("Planned releases may do better: compliance study firm-energy gives the most that holds.")
    for id in trace.offtakes:
        if id in trace.network.homes and (found := when(trace.unmet_m3s(id))):
            yield tr("The demand of {id} is not met in {months}.", id=id, months=found)
    for id, columns in trace.reservoirs.items():
        least = trace.monthly(trace.network.stores[id].min_outflow_m3s)
        if found := when(shortfall(least, columns["outflow_m3s"])):
            yield tr("The minimum outflow of {id} is not met in {months}.", id=id, months=found)
    if dry := [id for id, c in (trace.reservoirs | trace.reaches).items() if c["deficit_hm3"].max() > 1e-9]:
        yield tr(
            "Losses or negative inflows take {volume:2} hm³ that are not there (deficit_hm3): {ids}.",
            volume=float(trace.deficit_hm3().sum(axis=0).mean()),
            ids=listed(dry),
        )
    if unfed := [id for id in (*trace.reservoirs, *trace.plants) if not model.is_fed(id)]:
        yield tr("No inflow record reaches {ids}.", ids=listed(unfed))


def _charts(trace: Trace) -> tuple[list[Chart], bool]:
    """The charts, and whether every asset has one."""
    stores, plants = trace.by_size
    charts = [level_chart(trace, id) for id in stores[:MOST_CHARTS]]
    if len(plants) > 1 or trace.scenario.system_mwh is not None:
        charts += energy_charts(trace, None)
    charts += [chart for id in plants[:MOST_CHARTS] for chart in energy_charts(trace, id)]
    return charts, max(len(stores), len(plants)) <= MOST_CHARTS
