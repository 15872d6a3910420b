import re
from dataclasses import replace

from compliance.language import later
from compliance.tables.headers import Header
from compliance.tables.layouts import HeaderRow, Layout, Match

_COLUMNS = re.compile(r"\$columns\s*=\s*", re.I)


class Weap(Layout):
    """`$Columns = Year,Month,Caudal[CMS]`, or `Date` first, with -9999 for a gap. `$DecimalSymbol` and
    `$DateFormat` are obeyed."""

    name, title = "weap", later("WEAP data file")
    kinds = ("flows", "flows_as_given", "recorded_levels", "energy", "daily_volumes", "climate")
    notes_unused_columns = True

    def match(self, header: HeaderRow) -> Match | None:
        if not header.cells or not (lead := _COLUMNS.match(first := header.cells[0].text)):
            return None
        match = replace(header, cells=[Header(first[lead.end() :]), *header.cells[1:]]).by_words()
        above = "\n".join(header.preamble.titles).lower()
        if mark := re.search(r"^\$decimalsymbol *= *([.,])", above, re.M):
            match.decimal = mark[1]
        if order := re.search(r"^\$dateformat *= *([dm])", above, re.M):
            match.date_order = "dmy" if order[1] == "d" else "mdy"
        match.no_data = (-9999,)
        return match
