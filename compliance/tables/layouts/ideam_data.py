import re

from compliance.language import later
from compliance.tables.layouts import HeaderRow, Layout, Match
from compliance.tables.layouts.ideam_dhime import MEAN_FLOW


class IdeamData(Layout):
    """`Fecha` and `Valor`, in a file named as `Q_MEDIA_D@21097070.data`. The label must be a mean flow's
    or a level's."""

    name, title = "ideam_data", later("IDEAM's series file")
    kinds = ("flows", "flows_as_given", "recorded_levels")

    def match(self, header: HeaderRow) -> Match | None:
        label = re.match(r"([\w.]+)@\d{6}", header.names[-1])
        if not label or header.find("fecha") is None or header.find("valor") is None:
            return None
        match = header.by_words()
        match.variable = label[1]
        match.unit, match.accepts = (
            ("m3/s", MEAN_FLOW) if header.wanted.kind.is_flows else (None, r"n(v|ivel).*")
        )
        return match
