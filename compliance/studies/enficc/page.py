"""The study as a page: its answer, its tables and its charts."""

from collections.abc import Iterator

import numpy as np

from compliance.core.chart import Chart, Guide, Series
from compliance.core.page import Listing, Page
from compliance.engine.figures import quantity
from compliance.language import month_names, number, tr
from compliance.model import Asset
from compliance.model.base import unit_of, unit_shown
from compliance.studies.enficc.horizon import MAY
from compliance.studies.enficc.notes import notes
from compliance.studies.enficc.study import Figure, Study, Worth

MOST_COLUMNS = 5  # plants side by side in a table
MOST_CHARTED = 20


def enficc_page(study: Study) -> Page:
    total = sum(enficc.base_kwh_per_day for enficc in study.plants.values())
    facts = [
        (tr("Base ENFICC") if len(study.plants) == 1 else tr("Base ENFICC of all plants"), _daily(total))
    ]
    if study.together and not study.together.problem:
        supported = tr("With the figures that the evidence supports")
        facts += [
            (
                tr("With the corrections, though some figures have no evidence")
                if study.unsupported
                else supported,
                _daily(sum(study.together.bases_kwh_per_day.values())),
            ),
            (tr("Worth of the figures as declared"), f"{_worth(study, study.together)} {_unit()}"),
        ]
    grids, remarks = [_plants(study), _year_and_unit(study)], notes(study)
    if study.together:
        grids.append(_figures(study, study.together))
        remarks += _on_worth(study, study.together)
    if len(study.balanced) > MOST_COLUMNS:
        remarks.append(
            tr("For a plant's years, additional energy and charts, add --plant, or read the JSON.")
        )
    elif study.balanced:
        grids += [_additional(study), _years(study)]
    largest = sorted(study.balanced, key=lambda id: -study.plants[id].base_kwh_per_day)[:MOST_CHARTED]
    charts = [chart for id in study.plants if id in largest for chart in _charts(study, id)]
    subject = _name(study, *study.plants) if len(study.plants) == 1 else study.submission.agent.name
    return Page(tr("ENFICC of {name}", name=subject), facts, grids, remarks, charts)


def _plants(study: Study) -> Listing:
    ids, balanced = [*study.plants, *study.chains], study.balanced
    corrected = study.together.bases_kwh_per_day if study.together else {}
    columns: dict[str, list[float | str | None]] = {
        tr("Plant"): [_title(study, id) for id in ids],
        tr("Base"): [study.resource(id).base_kwh_per_day for id in ids],
        _pss(study): [study.pss_kwh_per_day(id) for id in ids],
        tr("Declared"): [study.declared_kwh_per_day(id) for id in ids],
        tr("With the corrections") if study.unsupported else tr("On the evidence"): [
            corrected.get(id) for id in ids
        ],
        tr("Critical year"): [_year(balanced[id].critical_year) if id in balanced else None for id in ids],
        tr("Years"): [len(balanced[id].years) if id in balanced else None for id in ids],
    }
    filled = {title: cells for title, cells in columns.items() if any(cell is not None for cell in cells)}
    rows = [[quantity(cell) for cell in row] for row in zip(*filled.values(), strict=True)]
    return Listing(tr("ENFICC, in kWh a day"), list(filled), rows)


def _year_and_unit(study: Study) -> Listing:
    header = [tr("Plant"), tr("kWh in 365 days"), tr("kWh in 366 days"), tr("Each unit, in kWh a day")]
    rows = [
        [
            _title(study, id),
            *map(quantity, (study.yearly_kwh(id), study.yearly_kwh(id, 366), study.unit_kwh_per_day(id))),
        ]
        for id in (*study.plants, *study.chains)
    ]
    return Listing(tr("ENFICC of a year and of each unit (§3.1.7)"), header, rows)


def _figures(study: Study, together: Worth) -> Listing:
    ranked = sorted(study.figures, key=lambda worth: -abs(sum(study.gains_kwh_per_day(worth).values())))
    rows = [
        [
            _label(study, id, key),
            _figure(study.stated(id, key), key),
            _figure(value, key),
            _worth(study, worth),
        ]
        for worth in ranked
        for id, values in worth.changes.items()
        for key, value in values.items()
    ]
    rows.append([tr("All together"), "", "", _worth(study, together)])
    header = [tr("Parameter"), tr("Declared"), tr("On the evidence"), tr("Worth")]
    return Listing(tr("What each figure is worth, in kWh a day"), header, rows)


def _on_worth(study: Study, together: Worth) -> list[str]:
    meaning = tr(
        "A figure's worth is the base as declared, less the base with that figure as compliance compute "
        "gives it. Figures act on one another, so their worths need not add up."
    )
    problems = dict.fromkeys(worth.problem for worth in (*study.figures, together) if worth.problem)
    return [meaning, *(tr("A worth is not known. {reason}", reason=problem) for problem in problems)]


def _additional(study: Study) -> Listing:
    ids = [id for id in (*study.plants, *study.chains) if study.resource(id).rests_on_flows]
    columns = [study.additional_kwh_per_day(id) for id in ids]
    energies = (column.values() for column in columns)
    rows = [[month, *map(number, row)] for month, *row in zip(_months(), *energies, strict=True)]
    rows.append([tr("May to April"), *(_year(int(min(column)[:4])) for column in columns)])
    header = [tr("Month"), *(_title(study, id) for id in ids)]
    return Listing(tr("Additional energy (art. 42), in kWh a day"), header, rows)


def _years(study: Study) -> Listing:
    plants = study.balanced
    years = sorted({year for enficc in plants.values() for year in enficc.years})
    rows = [[_year(year), *(quantity(e.years.get(year)) for e in plants.values())] for year in years]
    header = [tr("May to April"), *(_name(study, id) for id in plants)]
    return Listing(tr("Each year's ENFICC, in kWh a day"), header, rows)


def _charts(study: Study, id: str) -> Iterator[Chart]:
    enficc, name, months = study.balanced[id], _name(study, id), _months()
    year, base = enficc.critical_year, enficc.base_kwh_per_day
    levels = {tr("Declared"): study.declared_kwh_per_day(id), _pss(study): study.pss_kwh_per_day(id)}
    guides = [Guide(label, value) for label, value in levels.items() if value is not None]
    yield Chart(
        tr("{name}: distribution of the years' ENFICC", name=name),
        tr("Probability of being exceeded (%)"),
        _unit(),
        [
            Series(
                tr("Years"), np.linspace(100, 0, len(enficc.years)), sorted(enficc.years.values()), "points"
            ),
            Series(tr("Base"), [100], [base], "highlight"),
        ],
        guides,
        caption=tr(
            "The base is the lowest year, {year}, with {energy}.", year=_year(year), energy=_daily(base)
        ),
    )
    yield Chart(
        tr("{name}: generation in the critical year, {year}", name=name, year=_year(year)),
        tr("Month"),
        _unit(),
        [Series(tr("Generation"), months, list(enficc.generated_kwh_per_day(year).values()), "bars")],
        [Guide(tr("Base"), base), *(guide for guide in guides if guide.label != _pss(study))],
        caption=tr("It rises above the base only with water that cannot be kept."),
    )
    for reservoir, storage, volumes_hm3 in enficc.reservoirs(year):
        floor, top = storage.floor_hm3, storage.floor_hm3 + storage.useful_hm3
        curves = (
            (tr("Minimum guide curve"), storage.reserve_hm3, floor),
            (tr("Maximum guide curve or flood space"), storage.ceiling_hm3, top),
        )
        series = [Series(tr("Volume"), months, volumes_hm3)]
        for label, curve, limit in curves:
            if not np.allclose(from_may := floor + np.roll(curve, -MAY), limit):
                series.append(Series(label, months, from_may))
        yield Chart(
            tr("{name}: storage in {year}", name=_name(study, reservoir), year=_year(year)),
            tr("Month"),
            unit_shown("hm3"),
            series,
            [Guide(tr("Maximum technical volume"), top), Guide(tr("Minimum technical volume"), floor)],
            caption=tr("At each month's end, in the critical year of {name}.", name=name),
        )


def _name(study: Study, id: str) -> str:
    return study.submission.get(Asset, id).name or id


def _title(study: Study, id: str) -> str:
    return _name(study, id) if id in study.plants else f"{tr('Chain')}: {_name(study, id)}"


def _label(study: Study, id: str, key: str) -> str:
    asset = study.submission.get(Asset, id)
    block = asset if key in type(asset).model_fields else dict(asset)["declared"]
    return f"{_name(study, id)}: {block.label(key)}"


def _figure(figure: Figure | None, key: str) -> str:
    return quantity(figure, unit_of(key), lambda value: number(value, 4))


def _worth(study: Study, worth: Worth) -> str:
    gain = sum(study.gains_kwh_per_day(worth).values())
    sign = "+" if gain > 0 else ""
    return "?" if worth.problem else f"{sign}{number(gain)}"


def _pss(study: Study) -> str:
    return f"{quantity(study.pss_pct)} % PSS"


def _year(year: int) -> str:
    return f"{year}-{year + 1}"


def _months() -> list[str]:
    return month_names()[MAY:] + month_names()[:MAY]


def _unit() -> str:
    return unit_shown("kWh/day")


def _daily(kwh: int) -> str:
    return f"{number(kwh)} {_unit()}"
