"""The warning of a study whose flows hold wild values, such as a lost decimal mark."""

from compliance.hydrology.wild import wild_rows
from compliance.language import listed, tr
from compliance.studies.flow_record import FlowRecord


def wild_values(record: FlowRecord) -> tuple[list[str], list[dict[str, object]]]:
    """The note for the page, if any, and every wild row for the JSON."""
    found = [
        (record.table.where(row), str(record.times[row]), float(record.flows_m3s[row]))
        for row in wild_rows(record.times, record.flows_m3s) or ()
    ]
    if not found:
        return [], []
    named = (
        tr("{place} ({time}: {flow:6} m³/s)", place=at, time=time, flow=flow) for at, time, flow in found
    )
    sentences = (
        tr("Warning: wild values."),
        tr("Flows far from those of their season and those around them: {rows}.", rows=listed(named, 20)),
        tr("The figures here include them."),
        tr(
            "Compare them with the gauge's own record. Look for a lost decimal mark, another unit or a code "
            "for a missing value. Keep any that really happened."
        ),
    )
    return [" ".join(sentences)], [{"source": at, "time": time, "flow_m3s": flow} for at, time, flow in found]
