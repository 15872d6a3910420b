from compliance.language import later
from compliance.tables.layouts import HeaderRow, Layout, Match


class SimemHydrology(Layout):
    """`Fecha`, with `CodigoSerieHidrologica` and `AportesHidricosMasa` (m³/s), or `CodigoEmbalse` and
    `VolumenUtilDiarioMasa` (m³). CSV or JSON. The latest `FechaPublicacion` counts."""

    name, title = "simem_hydrology", later("SIMEM's inflows or reserves")
    kinds = ("flows", "flows_as_given", "daily_volumes")

    def match(self, header: HeaderRow) -> Match | None:
        is_flows = header.wanted.kind.is_flows
        if (
            at := header.find("aportes ?hidricos ?masa" if is_flows else "volumen ?util ?diario ?masa")
        ) is None or header.wanted.column:
            return None
        columns = {header.wanted.kind.main.name: [at]}
        if not is_flows and (total := header.find("volumen ?total ?masa")) is not None:
            columns["total_volume_hm3"] = [total]
        match = header.match(columns)
        match.usual_unit = "m3/s" if is_flows else "m3"
        match.is_published = True
        return match
