"""SDDP's limits run year after year; a declaration has twelve months."""

from collections.abc import Mapping, Sequence

from compliance.language import tr

Years = dict[int, list[float | None]]


def filled(key: str, years: Mapping[int, Sequence[float | None]]) -> Years:
    """A blank month repeats the one before, except in `rieg`, where it is zero. Leading blanks stay."""
    result: Years = {}
    last: float | None = None
    for year in sorted(years):
        result[year] = []
        for value in years[year]:
            if value is not None or key == "rieg":
                last = value or 0.0
            result[year].append(last)
    return result


def year_in_force(years: Years, year: int) -> int | None:
    """The first whole year from `year` on; failing that, the last whole one."""
    whole = sorted(each for each, months in years.items() if None not in months)
    return next((each for each in whole if each >= year), whole[-1] if whole else None)


def unconfirmed(vesp: str | None) -> str:
    """The warning that goes with any file of monthly limits. `vesp` is how that file was taken, if at all."""
    warning = tr(
        "Unconfirmed: the vmin, vmxo, vesp, rieg and mnto files follow the manual of SDDP 16, "
        "and have not been tried against real ones."
    )
    if vesp == "storage":
        return f"{warning} " + tr(
            "vesp is taken as the highest storage allowed: the maximum technical volume less the flood "
            "volume. If your SDDP takes the empty space, add --vesp empty."
        )
    return f"{warning} {tr('vesp is taken as the empty space.')}" if vesp else warning
