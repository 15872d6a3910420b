import re

from compliance.language import later
from compliance.tables.layouts import HeaderRow, Layout, Match

_TIME = r"(sello de tiempo|time ?stamp|inicio de(l)? intervalo|start of interval) utc.*"
_SERIES = re.compile(r"(?:\s-\s|:\s)([^:@]+)@")  # Parameter.Label@Location


class Aquarius(Layout):
    """`Sello de tiempo (UTC-05:00)` or `Timestamp (UTC…)`, and `Valor` or `Value`. The series named above
    them must be a flow."""

    name, title = "aquarius", later("Aquarius export")
    kinds = ("flows", "flows_as_given")

    def match(self, header: HeaderRow) -> Match | None:
        time, value = header.find(_TIME), header.find("valor|value|promedio|average")
        if time is None or value is None or header.wanted.column:
            return None
        match = header.match({"flow_m3s": [value]}, time=time)
        series = next(filter(None, map(_SERIES.search, header.preamble.titles)), None)
        match.variable = series and series[1]
        return match
