"""Results as the JSON and CSV files that people open."""

import json
from typing import TYPE_CHECKING

from compliance.language import active

if TYPE_CHECKING:
    import pandas as pd


def json_file(data: object) -> bytes:
    """UTF-8. A letter of a file's name that the locale could not decode becomes a question mark."""
    return (json.dumps(data, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode(errors="replace")


def excel_csv(table: "pd.DataFrame", names: str) -> bytes:
    """As Excel expects it in the active language. No text in the column `names` can start a formula."""
    if names in table:
        table = table.assign(**{names: table[names].str.replace(r"^(\s*[=+\-@])", r"'\1", regex=True)})
    separator, decimal = (";", ",") if active() == "es" else (",", ".")
    text = table.to_csv(index=False, sep=separator, decimal=decimal, lineterminator="\n")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark to read accents
