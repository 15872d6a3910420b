"""A submission as a folder: a tidy submission.yaml and plain CSV tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from compliance.formats.yaml.text import block, comment, figure, inline

DOCUMENT = "submission.yaml"
_TIME_FORMATS = {"month": "%Y-%m", "date": "%Y-%m-%d", "timestamp": "%Y-%m-%d %H:%M"}


def folder_files(
    document: Mapping[str, Any], tables: Mapping[str, pd.DataFrame], header: str = ""
) -> dict[str, bytes]:
    """Files for `write_files`. `tables` maps each file's name to its rows; `header` becomes a comment."""
    lines = comment(header)
    for key, value in document.items():
        if value and isinstance(value, list | tuple) and all(isinstance(item, Mapping) for item in value):
            lines += ["", f"{inline(key)}:"]
            for index, asset in enumerate(value):
                if index > 0:
                    lines.append("")  # a blank line between assets
                _key_line, *asset_lines = block({key: [asset]})
                lines += asset_lines
        else:
            lines += block({key: value})
    text = "\n".join(lines) + "\n"
    return {DOCUMENT: text.encode()} | {name: csv_bytes(frame) for name, frame in tables.items()}


def csv_bytes(frame: pd.DataFrame, titles: Sequence[str] = ()) -> bytes:
    texts = frame.copy()
    for name in frame.select_dtypes("datetime").columns:
        texts[name] = frame[name].dt.strftime(_TIME_FORMATS.get(name, "%Y-%m-%d"))
    for name in frame.select_dtypes("float").columns:
        texts[name] = frame[name].map(figure, na_action="ignore")
    for name in frame.select_dtypes(exclude=["number", "datetime"]).columns:
        texts[name] = frame[name].map(_never_a_formula, na_action="ignore")
    above = "".join('"' + _never_a_formula(title).replace('"', '""') + '"\n' for title in titles)
    return (above + texts.to_csv(index=False, lineterminator="\n")).encode()


def _never_a_formula(cell: object) -> str:
    """A space in front keeps a spreadsheet from taking text for a formula. The reader drops it."""
    text = str(cell)
    return f" {text}" if text.startswith(("=", "+", "-", "@")) else text
