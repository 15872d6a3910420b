"""Which unit a column's values are in."""

import re

from compliance.language import listed, tr
from compliance.model.base import unit_shown
from compliance.problems import InputError
from compliance.tables.header_row import Match
from compliance.tables.headers import Header
from compliance.tables.kinds import Column, Kind
from compliance.tables.log import Log, shown
from compliance.tables.source import Source
from compliance.tables.units import (
    PLAIN,
    MeasureUnit,
    is_doubtful,
    units_in,
    units_in_title,
    without_figures,
    words,
)

# Brackets that hold one of these, or a footnote's mark, do not hold an unknown unit.
_ASIDE = re.compile(
    r"[(\[] ?(\d|\*+|igac|prom(edio)?|medi[ao]|mean|average|mensual|diari[ao]|net[ao]?) ?[)\]]"
)
_BESIDE_A_VOLUME = tuple(name for name, unit in PLAIN.items() if unit.measures in ("length", "area", "flow"))


def unit_for(
    source: Source, column: Column, largest: float, in_rows: list[str], setting: str | None, log: Log
) -> MeasureUnit:
    """From the header or a column of units, else the `unit` setting, else the title."""
    match = source.match
    place = match.header.place(match.columns[column.name][0])
    headers, doubtful = _headers(match, column, in_rows)
    given = next((unit for unit in units_in(setting or "") if unit.measures in column.measures), None)
    if given and doubtful:
        return given
    stated = _stated(headers, doubtful, column, place)
    if stated and given and stated != given:
        message = tr(
            "The file says {stated} and unit says {given}. Correct one of them.",
            stated=stated.name,
            given=given.name,
        )
        raise InputError.at(place, message)
    if given and not stated and (title := _title_in_other_terms(source, column)):
        log.doubt(
            tr(
                'The values were taken for {what}, though the file says "{text}".',
                what=given.name,
                text=shown(title, 120),
            )
        )
    if unit := given or stated:
        return unit
    _refuse_if_unsure(headers[0], column, place)
    return _from_titles(source, column, largest, place, log)


def _headers(match: Match, column: Column, in_rows: list[str]) -> tuple[list[Header], list[str]]:
    """The column's headers with the texts of a column of units, and those whose unit we do not know."""
    headers = [match.header.cells[at] for at in match.columns[column.name]]
    if len(headers) == 12:  # among initials, M is March or May and no metre
        headers = [header for header in headers if len(header.text) > 1] or [Header("")]
    if not any(Header(text).unit for text in in_rows[:50]):
        in_rows = []  # "Unidad" may be the generating unit
    headers = [_less_figures(header, column) for header in headers] + list(map(Header, in_rows))
    doubtful = [header.text for header in headers if _has_unknown_unit(header)]
    return headers, doubtful + [text for text in in_rows if not Header(text).unit]


def _less_figures(header: Header, column: Column) -> Header:
    is_foreign = header.unit and header.unit.measures not in column.measures
    return Header(without_figures(header.text)) if is_foreign else header


def _has_unknown_unit(header: Header) -> bool:
    in_brackets = re.search(r"[(\[]", _ASIDE.sub("", words(header.text)))
    return is_doubtful(header.split[0]) or bool(in_brackets and not header.unit)


def _stated(headers: list[Header], doubtful: list[str], column: Column, place: str) -> MeasureUnit | None:
    """The one unit that the headers give, if they give any."""
    stated = {header.unit for header in headers if header.unit}
    is_foreign = any(unit.measures not in column.measures for unit in stated)
    if doubtful or len(stated) > 1 or is_foreign:
        text = listed(map(shown, doubtful or dict.fromkeys(header.text for header in headers)))
        fault = tr('The unit in "{text}" is not one for {column}.', text=text, column=column.name)
        raise _ask(place, fault, column) if doubtful else _refuse(place, fault)
    return next(iter(stated), None)


def _refuse_if_unsure(header: Header, column: Column, place: str) -> None:
    if column.unsure_words and re.search(rf"\b({column.unsure_words})\b", header.name):
        message = tr(
            '"{text}" may be a depth or a flow. Write mm or m3/s in the header, or set unit to one of them.',
            text=shown(header.text),
        )
        raise InputError.at(place, message)


def _from_titles(source: Source, column: Column, largest: float, place: str, log: Log) -> MeasureUnit:
    """The unit that the titles name, else the publisher's, else the usual one, as an assumption."""
    match, texts = source.match, _titles(source, column)
    found = [unit for title in texts for unit in units_in_title(title)]
    if unit := _fitting(found, column, place):
        return unit
    if not match.unit and (title := _title_in_other_terms(source, column)):
        raise _refuse(
            place, tr('The unit in "{text}" is not one for {column}.', text=shown(title), column=column.name)
        )
    usual = PLAIN[match.unit or match.usual_unit or column.unit.name]
    is_misleading = _names_an_unknown(found, source, column) or _hints_at_another(usual, texts, match, column)
    if is_misleading or not _may_assume(match, column, largest):
        raise _ask(place, tr("The file gives no unit that fits {column}.", column=column.name), column)
    if not match.unit:
        message = (
            tr(
                "The file gives no unit for {column}, so {unit} was assumed.",
                column=column.name,
                unit=unit_shown(usual.name),
            )
            if source.kind.columns[1:]
            else tr("The file gives no unit, so {unit} was assumed.", unit=unit_shown(usual.name))
        )
        (log.note if usual.measures == "length" else log.assume)(message)
    return usual


def _titles(source: Source, column: Column) -> list[str]:
    """With the other headers, where one of those speaks for this column, as the corner of a grid does."""
    match = source.match
    corner = [cell.text for at, cell in enumerate(match.header.cells) if at not in match.columns[column.name]]
    texts = source.titles + (corner if match.across is not None else [])
    if column.name == "volume_hm3" and re.fullmatch(r"acu\w*|\w*cumul\w+|total", match.main.name):
        texts += [text for text in corner if "vol" in words(text)]  # "Volumen (m3)", then "Acumulado"
    return texts


def _fitting(found: list[MeasureUnit | None], column: Column, place: str) -> MeasureUnit | None:
    for measures in column.measures:
        fitting = {unit for unit in found if unit and unit.measures == measures}
        if len(fitting) == 1:
            return fitting.pop()
        if fitting:
            several = listed(sorted(unit_shown(unit.name) for unit in fitting))
            raise _ask(place, tr("The title names several units: {names}.", names=several), column)
    return None


def _title_in_other_terms(source: Source, column: Column) -> str | None:
    """A title with the unit of another quantity, where none has a unit that fits."""
    if len(source.kind.columns) > 1 and column.unit.measures != "volume":
        return None
    units = {title: units_in_title(title) for title in _titles(source, column)}
    if any(unit and unit.measures in column.measures for found in units.values() for unit in found):
        return None
    in_passing = ("m", "km2", "%") if len(source.kind.columns) == 1 else _BESIDE_A_VOLUME
    others = (title for title, found in units.items() for u in found if u and u.name not in in_passing)
    return next(others, None)


def _names_an_unknown(found: list[MeasureUnit | None], source: Source, column: Column) -> bool:
    """Whether the titles name a unit that we do not know, and that may be that of the values."""
    is_one_quantity = len(source.kind.columns) == 1 and not source.match.unit
    return None in found and (is_one_quantity or column.unit.measures == "volume")


def _hints_at_another(usual: MeasureUnit, texts: list[str], match: Match, column: Column) -> bool:
    """Whether a title or a file's name, such as "Porce 2 MWh", has a unit other than the usual one."""
    if usual.measures == "length":
        return False
    names = match.header.names
    hints = [unit for text in texts + names for unit in units_in(text) if unit.measures == usual.measures]
    hints += [u for text in names for u in units_in_title(text) if u and u.measures in column.measures]
    return any(unit != usual for unit in hints)


def _may_assume(match: Match, column: Column, largest: float) -> bool:
    limit = match.assumed_up_to or column.assumed_up_to
    return bool(match.unit or match.usual_unit) or (limit > 0 and largest <= limit)


def _ask(place: str, fault: str, column: Column) -> InputError:
    names = [unit.name for unit in PLAIN.values() if unit.measures in column.measures]
    cure = tr("Write it in the header, or set unit to one of: {names}.", names=listed(names, 8))
    return InputError.at(place, f"{fault} {cure}")


def _refuse(place: str, fault: str) -> InputError:
    """The error for a unit of the wrong quantity. It offers no `unit` setting, since none could mend that."""
    return InputError.at(place, f"{fault} {tr('Use the right table, or correct the unit in the file.')}")


def check_setting(setting: str | None, kind: Kind, place: str) -> None:
    """The setting may name one unit for each column, as in "hm3, ha"."""
    usable = {measures for column in kind.columns for measures in column.measures}
    for text in re.split(r"[,;]", setting) if setting else ():
        header = Header(text)
        if not header.unit or header.name or header.unit.measures not in usable:
            names = listed((unit.name for unit in PLAIN.values() if unit.measures in usable), 16)
            message = tr(
                '"{text}" is not a unit for this table. Use one of: {names}.', text=shown(text), names=names
            )
            raise InputError.at(place, message)
