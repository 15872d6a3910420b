"""Ranking run-of-river sites by their head and flow."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from compliance.core.chart import Chart, Series
from compliance.core.dumps import excel_csv
from compliance.core.page import Page
from compliance.hydraulics.power import power_mw
from compliance.language import number, tr
from compliance.model.table import TableData
from compliance.problems import InputError, Problem
from compliance.studies.flow_record import reading_notes
from compliance.studies.run_of_river.appraisal import (
    CRITERIA,
    appraise,
    assumptions_grid,
    ecological_flow_m3s,
    plain,
)
from compliance.studies.run_of_river.assumptions import MAX_HEAD_M, Assumptions, Criterion
from compliance.studies.titles import titled

_PHYSICAL = ("head_m", "design_flow_m3s", "power_kw", "energy_mwh_per_year")
_SITES_SHOWN = 20
Site = dict[str, object]


def rank_sites(
    table: TableData, given: Assumptions, criterion: Criterion | None
) -> tuple[Page, dict[str, object], list[Site]]:
    criterion = criterion or given.criteria[0]
    if criterion not in given.criteria:
        flags = [] if given.law else ["--cost-per-kw"]
        flags += [] if criterion == "levelised-cost" else ["--price"]
        message = tr(
            "To rank by {criterion}, add {flags}.",
            criterion=criterion,
            flags=", ".join(flags),
        )
        raise InputError.at("--rank-by", message)
    frame = table.frame
    head_m, flow_m3s = frame["head_m"].to_numpy(np.float64), frame["flow_m3s"].to_numpy(np.float64)
    if len(too_high := np.flatnonzero(head_m > MAX_HEAD_M)):
        message = tr("The head is over {most} m. Check the figure and its unit.", most=MAX_HEAD_M)
        raise InputError([Problem(table.where(int(row)), message) for row in too_high[:20]])
    # A site without a name goes by its place in the user's file.
    written = frame["name"].fillna("").tolist() if "name" in frame else [""] * len(frame)
    names = [str(name) or table.where(row) for row, name in enumerate(written)]
    design_m3s = np.maximum(flow_m3s - ecological_flow_m3s(given, flow_m3s), 0)
    plants = appraise(given, head_m, design_m3s, design_m3s)
    order = plants.ranking(criterion).tolist()
    gross_kw = 1000 * power_mw(flow_m3s, head_m)
    power_kw, energy_mwh = plants.figures["power_kw"], plants.figures["energy_mwh_per_year"]

    sites: list[Site] = [
        {"rank": rank, "name": names[row], "gross_power_kw": plain(gross_kw[row]), **plants.plant(row)}
        for rank, row in enumerate(order, 1)
    ]
    data: dict[str, object] = {
        "assumptions": given.as_data(),
        "ranked_by": criterion.replace("-", "_"),
        "count": len(sites),
        "gross_power_kw": plain(gross_kw.sum()),
        "power_kw": plain(power_kw.sum()),
        "energy_mwh_per_year": plain(energy_mwh.sum()),
        "sites": sites,
    }

    key, _, winner = CRITERIA[criterion]
    facts = [
        (
            tr("{criterion}, at site", criterion=tr(winner)),
            "-" if plants.best(criterion) is None else names[order[0]],
        ),
        (tr("Sites"), str(len(sites))),
        (tr("Total gross power, before any loss"), f"{number(gross_kw.sum(), 1)} kW"),
        (tr("Total power"), f"{number(power_kw.sum(), 1)} kW"),
        (tr("Total energy a year"), f"{number(energy_mwh.sum(), 1)} MWh"),
    ]
    if given.price_per_kwh:
        facts.append((tr("Sites with an NPV above zero"), str((plants.figures["npv"] > 0).sum())))
    notes = [
        tr(
            "Each plant turbines its site's flow, less the ecological flow, in all its hours of service. "
            "So give a firm flow, such as Q90. Totals assume that no two sites share a stretch of river."
        )
    ]
    if len(sites) > _SITES_SHOWN:
        notes.append(
            tr(
                "These are the best {count}. The JSON, and sites.csv under --out, hold all.",
                count=_SITES_SHOWN,
            )
        )
    if dry := int((power_kw == 0).sum()):
        notes.append(tr("Sites with no flow left to turbine: {count}.", count=dry))
    label, values, _ = plants.column(key)
    chart = Chart(
        tr("Sites from best to worst"),
        tr("Running sum of power (kW)"),
        label,
        [Series(tr("Sites"), power_kw[order].cumsum(), values[order], "points")],
        caption=tr("How much power can be had before the sites fall below any given standard."),
    )
    rows = [(names[row], row) for row in order[:_SITES_SHOWN]]
    grids = [*plants.grids(tr("Site"), rows, _PHYSICAL), assumptions_grid(given)]
    page = Page(
        titled(tr("Run-of-river sites"), table),
        facts,
        grids,
        [*notes, *given.notes(), *reading_notes(table)],
        [chart],
    )
    return page, data, sites


def sites_table(sites: Sequence[Site]) -> bytes:
    return excel_csv(pd.DataFrame(sites), "name")
