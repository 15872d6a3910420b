from compliance.language import fold, later
from compliance.tables.layouts import HeaderRow, Match, Turn
from compliance.tables.layouts.xm_download import HoursAcross
from compliance.tables.lookalikes import not_metered


class SimemGeneration(HoursAcross):
    """`CodigoVariable`, `Valor`, `CodigoPlanta`, `UnidadMedida`, `Version`, `FechaHora`."""

    name, title = "xm_simem", later("XM's SIMEM layout")
    turn = Turn.PUBLISHER

    def match(self, header: HeaderRow) -> Match | None:
        if header.find("codigo ?variable") is None:
            return None
        return super().match(header) or header.by_words()

    def other_quantity(self, variable: str) -> str | None:
        return None if fold(variable) == "greal" else not_metered(variable) or "other"
