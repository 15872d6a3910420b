from dataclasses import replace

from compliance.language import later
from compliance.tables.layouts import HeaderRow, Match, Turn
from compliance.tables.layouts.xm_download import HoursAcross


class XmHourly(HoursAcross):
    """`Values_code`, `Values_Hour01` to `Values_Hour24` and `Date`, from pydataxm or as JSON, in kWh. A
    metric, if given, must be `Gene`."""

    name, title = "xm_api", later("XM's hourly API layout")
    turn = Turn.PUBLISHER

    def match(self, header: HeaderRow) -> Match | None:
        match = None if header.find(r"values hour ?\d+") is None else super().match(header)
        accepts = None if header.find("metric ?id") is None else "gene"
        return match and replace(match, unit="kWh", notes=[], accepts=accepts)
