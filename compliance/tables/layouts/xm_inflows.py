from compliance.language import later
from compliance.tables.layouts import HeaderRow, Layout, Match


class XmInflows(Layout):
    """`Fecha`, or `Año` and `Mes`; `Nombre Río` and `Aportes Caudal m3/s`."""

    name, title = "xm_inflows", later("XM's inflow layout")
    kinds = ("flows", "flows_as_given")

    def match(self, header: HeaderRow) -> Match | None:
        if header.find("aportes.*") is None or "name" not in header.roles:
            return None
        match = header.by_words()
        return match if header.cells[match.columns["flow_m3s"][0]].name.startswith("aportes") else None
