"""The title of a study's page, which names its river and file."""

from compliance.model.table import TableData


def titled(study: str, table: TableData, river: str | None = None) -> str:
    """Such as "Flow duration: GUATAPE (aportes.xlsx, 2000)", or "Flow duration: coranchay.csv".

    `river` is the name that the user chose it by, for a file that has a column for each river.
    """
    reading = table.readings[0]
    file = ", ".join(filter(None, (reading.file, reading.sheet)))
    river = reading.selected or river
    return f"{study}: {river} ({file})" if river else f"{study}: {file}"
