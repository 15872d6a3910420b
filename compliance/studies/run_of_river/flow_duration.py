"""How often each flow is reached."""

import numpy as np

from compliance.core.chart import Chart, Guide, Series
from compliance.core.page import Listing, Page
from compliance.hydrology.duration import duration_curve, flow_exceeded_m3s
from compliance.language import number, tr
from compliance.studies.flow_record import FlowRecord
from compliance.studies.run_of_river.wild_values import wild_values
from compliance.studies.titles import titled

TIMES_PCT = (5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95)
_FEWEST_FLOWS = 12


def flow_duration(record: FlowRecord, river: str | None = None) -> tuple[Page, dict[str, object]]:
    flows = record.flows_m3s
    if len(flows) < _FEWEST_FLOWS:
        message = tr(
            "A duration curve needs at least {needed} flows, and this record has {count}. Give a longer one.",
            needed=_FEWEST_FLOWS,
            count=len(flows),
        )
        raise record.refuse(message)
    curve = dict(zip(TIMES_PCT, flow_exceeded_m3s(flows, TIMES_PCT).round(9).tolist(), strict=True))
    mean_m3s = round(float(flows.mean()), 9)
    warnings, wild = wild_values(record)
    data: dict[str, object] = {
        "step": "day" if record.daily else "month",
        "count": len(flows),
        "mean_m3s": mean_m3s,
        **{f"q{pct}_m3s": curve[pct] for pct in (50, 90, 95)},
        "curve": [{"exceeded_pct": pct, "flow_m3s": flow} for pct, flow in curve.items()],
        "wild_values": wild,
    }

    notes = [tr("The m-th highest of n flows is reached m ÷ (n + 1) of the time (Weibull's positions).")]
    if 100 / (len(flows) + 1) > TIMES_PCT[0]:
        notes.append(tr("The record is too short to give Q5 and Q95: its highest and lowest flows stand in."))
    if absent := record.absent_months():
        notes.append(
            tr("The curve does not describe a whole year: it has no flow for {months}.", months=absent)
        )
    page = Page(
        titled(tr("Flow duration"), record.table, river),
        [
            *((f"Q{pct}", f"{number(curve[pct])} m³/s") for pct in (50, 90, 95)),
            (tr("Mean flow"), f"{number(mean_m3s)} m³/s"),
            record.fact(),
        ],
        [
            Listing(
                tr("Duration curve"),
                [tr("Time reached or exceeded (%)"), tr("Flow (m³/s)")],
                [[str(pct), number(flow)] for pct, flow in curve.items()],
            )
        ],
        [*warnings, *notes, *record.notes()],
        [duration_chart(record, Guide(tr("Mean flow"), mean_m3s), Guide("Q95", curve[95]))],
    )
    return page, data


def duration_chart(record: FlowRecord, *guides: Guide) -> Chart:
    time_pct, flows = duration_curve(record.flows_m3s)
    drawn = np.unique(np.linspace(0, len(flows) - 1, 1000).round().astype(int))
    return Chart(
        tr("Duration curve"),
        tr("Time reached or exceeded (%)"),
        tr("Flow (m³/s)"),
        [Series(tr("River"), time_pct[drawn], flows[drawn])],
        guides,
        caption=tr("Each flow against the share of the time for which the river carries at least that much."),
    )
