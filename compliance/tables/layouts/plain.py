from compliance.language import later
from compliance.tables.layouts import HeaderRow, Layout, Match, Turn


class Plain(Layout):
    """A reading to a row, under the plain column names or the usual words for them."""

    name, title = "plain", later("plain table")
    turn, notes_unused_columns = Turn.LAST, True

    def match(self, header: HeaderRow) -> Match:
        return header.by_words()
