"""SDDP's limits run year after year; a declaration has twelve months."""

from collections.abc import Collection, Iterator, Mapping, Sequence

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


def remarks_on(keys: Collection[str], vesp: str) -> Iterator[str]:
    """What a planner must know of these files of monthly limits. `vesp` is how that one was taken."""
    if "vmxo" in keys:
        yield tr(
            "Unconfirmed: vmxo follows the manual of SDDP 16, and has not been tried against a real file."
        )
    if "vesp" in keys and vesp == "storage":
        yield tr(
            "vesp holds the highest storage allowed: the maximum technical volume less the flood volume. "
            "For files that hold the empty space, add --vesp empty."
        )
    elif "vesp" in keys:
        yield tr("vesp is taken as the empty space.")
