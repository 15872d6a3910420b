from compliance.language import later, tr
from compliance.tables.layouts import HeaderRow, Layout, Match


class Grdc(Layout):
    """`YYYY-MM-DD;hh:mm; Value`, in m³/s, with -999 for a gap. Of `Original` and `Calculated`, the second
    fills the first's gaps."""

    name, title = "grdc", later("GRDC station file")
    kinds = ("flows", "flows_as_given")

    def match(self, header: HeaderRow) -> Match | None:
        time, value = header.find("yyyy mm dd"), header.find("value|original")
        if time is None or value is None or header.find("hh mm") is None:
            return None
        match = header.match({"flow_m3s": [value if header.chosen is None else header.chosen]}, time=time)
        match.unit, match.no_data, match.decimal = "m3/s", (-999,), "."
        match.is_published = True
        if header.chosen is None and (calculated := header.find("calculated")) is not None:
            match.stand_in = calculated
            match.notes.append(tr("Where Original has no value, Calculated was read."))
        return match
