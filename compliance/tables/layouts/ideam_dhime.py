from compliance.language import later
from compliance.tables.layouts import HeaderRow, Layout, Match

MEAN_FLOW = r"(caudal )?q media \w+|caudal\b.*"  # maxima and minima are then refused as lookalikes


class Dhime(Layout):
    """`CodigoEstacion`, `Fecha`, `Valor`, and `Etiqueta` or `Parametro`, which must be a mean flow. Also
    IDEAM's open data, with `FechaObservacion`, `ValorObservado` and `DescripcionSensor`."""

    name, title = "ideam_dhime", later("IDEAM's DHIME download")
    kinds = ("flows", "flows_as_given")

    def match(self, header: HeaderRow) -> Match | None:
        time, value = header.find("fecha( ?observacion)?"), header.find("valor( ?observado)?")
        about = map(header.find, ("descripcion ?(serie|sensor)", "parametro", "etiqueta"))
        variable = next((at for at in about if at is not None), None)
        if header.find("codigo ?estacion") is None or time is None or value is None or variable is None:
            return None
        match = header.match({"flow_m3s": [value]}, time=time, variable=variable)
        match.unit, match.accepts = "m3/s", MEAN_FLOW
        first = header.grid.row(min(header.first_row, len(header.grid.lines) - 1))
        match.monthly = "mensual" in "".join(first[variable : variable + 1]).lower()
        return match
