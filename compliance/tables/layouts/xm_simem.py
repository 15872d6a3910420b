from compliance.language import later
from compliance.tables.layouts import HeaderRow, Match, Turn
from compliance.tables.layouts.xm_download import HoursAcross


class SimemGeneration(HoursAcross):
    """`CodigoVariable`, `Valor`, `CodigoPlanta`, `UnidadMedida`, `Version`, `FechaHora`; or a column
    `GReal`. CSV or JSON. Only the variable `GReal` is read."""

    name, title = "xm_simem", later("XM's SIMEM layout")
    turn = Turn.PUBLISHER

    def match(self, header: HeaderRow) -> Match | None:
        if header.find("codigo ?variable|greal") is None:
            return None
        match = super().match(header) or header.by_words()
        match.usual_unit = "kWh" if match.main.name == "greal" else match.usual_unit
        match.accepts = "greal"
        return match
