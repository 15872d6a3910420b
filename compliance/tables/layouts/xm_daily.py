from compliance.language import later
from compliance.tables.layouts import HeaderRow, Layout, Match
from compliance.tables.xm_metrics import metrics_in

_LARGEST_FLOW_M3S = 20_000  # above any dammed river of Colombia, and a trickle as kWh a day


class XmDaily(Layout):
    """`Id`, `Name`, `Value`, `Date`, from pydataxm or as JSON. The metric, in the JSON or the file's name,
    must be `AporCaudal` (m³/s) or `VoluUtilDiarMasa` (m³)."""

    name, title = "xm_api_daily", later("XM's daily API layout")
    kinds = ("flows", "flows_as_given", "daily_volumes")

    def match(self, header: HeaderRow) -> Match | None:
        value = header.find("(values )?value")
        if value is None or header.find("id") is None or header.find("date") is None:
            return None
        is_flows = header.wanted.kind.is_flows
        match = header.match({header.wanted.kind.main.name: [value]})
        match.accepts = r"apor ?caudal" if is_flows else r"volu ?util ?diar ?masa"
        match.variable = next(iter(metrics_in(" ".join(header.names))), None)
        if match.variable or "variable" in match.roles:
            match.unit = "m3/s" if is_flows else "m3"
        elif is_flows:
            match.assumed_up_to = _LARGEST_FLOW_M3S
        return match
