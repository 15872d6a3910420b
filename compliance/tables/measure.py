"""Which unit a column's values are in."""

import re

from compliance.language import later, listed, tr
from compliance.problems import InputError
from compliance.tables.headers import Header, measures_for, plain_unit
from compliance.tables.log import Log, shown
from compliance.tables.source import Source
from compliance.tables.units import PLAIN, Unit, is_doubtful, units_in, units_in_title, words

_SAFE_TO_ASSUME = ("length", "flow", "factor")  # areas and energy each come in several
_MOST_HM3 = 10_000  # more than any Colombian reservoir holds: larger figures are in some smaller unit
_NOT_FLOW = re.compile(r"\b(precipitacion(es)?|lluvias?|rain(fall)?|evaporacion|temperaturas?|niveles)\b")
_FLOW = re.compile(r"caudal|descarga|aporte|flow|discharge|m3")
_EXTREMES = re.compile(
    r"\b(valores|caudal(es)?|descargas?) (maxim|minim)|\b(maximum|minimum) (monthly )?flow"
)
# Brackets that hold one of these, or a footnote's mark, do not hold an unknown unit.
_ASIDE = re.compile(
    r"[(\[] ?(\d|\*+|igac|prom(edio)?|medi[ao]|mean|average|mensual|diari[ao]|net[ao]?) ?[)\]]"
)


def unit_for(
    source: Source, column: str, largest: float, in_rows: list[str], setting: str | None, log: Log
) -> Unit:
    """From the header or a column of units, else the `unit` setting, else the title."""
    layout, measures = source.layout, measures_for(column)
    at = layout.columns[column][0]
    place = source.grid.origin.place(source.grid.lines[layout.row], at)
    if not any(Header(text).unit for text in in_rows[:50]) and layout.name != "xm_simem":
        in_rows = []  # "Unidad" may be the generating unit
    headers = [layout.headers[at] for at in layout.columns[column]] + [Header(text) for text in in_rows]
    stated = {header.unit for header in headers if header.unit}
    given = [unit for unit in units_in(setting or "") if unit.measures in measures]
    if layout.across:
        _refuse_other_variables(source)
    doubtful = [header.text for header in headers if _has_unknown_unit(header)]
    doubtful += [text for text in in_rows if not Header(text).unit]
    if given and doubtful:
        return given[0]
    if doubtful or len(stated) > 1 or any(unit.measures not in measures for unit in stated):
        text = listed(map(shown, doubtful or dict.fromkeys(header.text for header in headers)))
        raise _ask(
            place, tr('The unit in "{text}" is not one for {column}.', text=text, column=column), column
        )
    if stated and given and stated != {given[0]}:
        message = tr(
            "The file says {stated} and unit says {given}. Correct one of them.",
            stated=stated.pop().name,
            given=given[0].name,
        )
        raise InputError.at(place, message)
    if stated or given:
        return (given or list(stated))[0]
    return _from_titles(source, column, largest, place, log)


def _has_unknown_unit(header: Header) -> bool:
    in_brackets = re.search(r"[(\[]", _ASIDE.sub("", words(header.text)))
    return is_doubtful(header.split[0]) or bool(in_brackets and not header.unit)


def _from_titles(source: Source, column: str, largest: float, place: str, log: Log) -> Unit:
    layout, plain = source.layout, plain_unit(column)
    corner = [header.text for at, header in enumerate(layout.headers) if at not in layout.columns[column]]
    texts = source.titles + (corner if layout.across else [])
    found = [unit for title in texts for unit in units_in_title(title)]
    for measures in measures_for(column):
        fitting = {unit for unit in found if unit and unit.measures == measures}
        if len(fitting) == 1:
            return fitting.pop()
        if fitting:
            several = listed(sorted(unit.name for unit in fitting))
            raise _ask(place, tr("The title names several units: {names}.", names=several), column)
    # A table of one quantity whose title names only another unit is not what we would assume.
    misleading = len(source.wanted.values) == 1 and any(
        not unit or unit.name not in ("m", "km2", "%") for unit in found
    )
    if plain.measures != "length":  # in "Porce 2 MWh" it may or may not belong to a figure
        origin = source.grid.origin
        names = [origin.sheet or "", origin.file.rpartition("/")[2]]
        hints = [unit for text in texts + names for unit in units_in(text) if unit.measures == plain.measures]
        hints += [
            u for text in names for u in units_in_title(text) if u and u.measures in measures_for(column)
        ]
        misleading |= any(unit != plain for unit in hints)
    only_of_other_columns = all(unit and unit.measures in ("length", "area", "flow") for unit in found)
    is_usual = (
        plain.measures in _SAFE_TO_ASSUME
        or layout.name in ("xm_download", "xm_api")
        or (column == "volume_hm3" and largest <= _MOST_HM3 and only_of_other_columns)
    )
    if misleading or not is_usual:
        raise _ask(place, tr("The file gives no unit that fits {column}.", column=column), column)
    if layout.name != "xm_api":
        (log.note if plain.measures == "length" else log.assume)(
            tr("The file gives no unit for {column}, so {unit} was assumed.", column=column, unit=plain.name)
        )
    return plain


def _refuse_other_variables(source: Source) -> None:
    """Only its title tells what a grid holds: XM's prices look like generation, and rain like flows."""
    whole = words(" ".join(source.titles))
    for title in source.titles:
        text = words(title)
        if source.wanted.main == "flow_m3s" and (
            (_NOT_FLOW.search(text) and not _FLOW.search(whole))
            or (_EXTREMES.search(text) and not re.search(r"\b(medi[ao]s?|prom\w*|mean)\b", whole))
        ):
            message = later('The title is "{text}", which is not mean flow. Use the table of mean flows.')
        else:
            continue
        raise InputError.at(source.grid.origin, tr(message, text=shown(title)))


def _ask(place: str, fault: str, column: str) -> InputError:
    names = [unit.name for unit in PLAIN.values() if unit.measures in measures_for(column)]
    cure = tr("Write it in the header, or set unit to one of: {names}.", names=listed(names, 8))
    return InputError.at(place, f"{fault} {cure}")


def check_setting(setting: str | None, columns: list[str], place: str) -> None:
    """The setting may name one unit for each column, as in "hm3, ha"."""
    usable = {measures for column in columns for measures in measures_for(column)}
    for text in re.split(r"[,;]", setting) if setting else ():
        header = Header(text)
        if not header.unit or header.name or header.unit.measures not in usable:
            names = listed((unit.name for unit in PLAIN.values() if unit.measures in usable), 16)
            message = tr(
                '"{text}" is not a unit for this table. Use one of: {names}.', text=shown(text), names=names
            )
            raise InputError.at(place, message)
