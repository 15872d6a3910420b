"""The record of flows: the years that ENFICC rests on, and the agent's months against the regulator's."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date

import numpy as np

from compliance import Case, Chain, InputError, MinorSeries, Outcome, Plant, River, Submission, rule, tr
from compliance.kit import TableData, Unless, firm_energy, half_up, inflows, listed, nearest, quantity

from ._margins import CLAUSE, discrepancy

Stream = River | MinorSeries
ByMonth = dict[np.datetime64, float]
THIRD_DECIMAL_M3S = 0.000_501  # the most that rounding a flow to three decimals adds to it


@rule(
    "horizon",
    on=(Plant, Chain),
    cites="Anexo 3 §3.1.1",
    reading="The resolution uses the whole official record of flows. We discard the months after the "
    "declaration. We warn if the horizon is under {least_horizon_years} years, if it ends over "
    "{stale_horizon_years} years before the declaration, or if one river lacks over "
    "{shortened_horizon_years} years that another has. Those limits are ours.",
    unless=Unless("It declares no ENFICC.", lambda asset, _: asset.declared.enficc_kwh_per_day is None),
)
def horizon(asset: Plant | Chain, case: Case) -> Outcome:
    """ENFICC rests on {least_horizon_years} years or more of recent flows, and no river cuts them short."""
    records = _records_by_plant(asset, case.submission)
    if not records:
        case.not_applicable(tr("Its ENFICC rests on no record of flows."))
    faults: list[str] = []
    for id, by_river in records.items():
        for river, years in by_river.items():
            case.step(tr("Whole years of {id}", id=river), _in_words(years))
            _remark_future_months(river, case)
        years = inflows.shared_years(by_river.values())
        case.step(tr("Horizon of {id}", id=id), _in_words(years))
        faults += _horizon_faults(id, years, by_river, case)
    if not faults:
        return case.passes(tr("The horizon is long and recent."))
    message = " ".join(faults)
    case.caveat("enficc_horizon", f"{message} {tr('A drier year left out would lower the ENFICC.')}")
    return case.warns(message, tr("Give the whole official record of each river."))


def _records_by_plant(asset: Plant | Chain, submission: Submission) -> dict[str, dict[str, range]]:
    plants = [submission.get(Plant, id) for id in asset.plants] if isinstance(asset, Chain) else [asset]
    ids = [plant.id for plant in plants if plant.centrally_dispatched]
    return {id: by_river for id in ids if (by_river := inflows.years_upstream(submission, id))}


def _remark_future_months(id: str, case: Case) -> None:
    stream = case.submission.find(River, id) or case.submission.get(MinorSeries, id)
    assert stream.flows
    if count := len(stream.flows.frame) - len(inflows.months_known(stream.flows.data, case.submission)):
        message = tr(
            "The record of {id} runs past the declaration. Months set aside: {count}.", id=id, count=count
        )
        case.caveat("future_flows", message)


def _horizon_faults(id: str, years: range, by_river: Mapping[str, range], case: Case) -> Iterator[str]:
    if len(years) < (least := case.parameters["least_horizon_years"]):
        yield tr(
            "The horizon of {id} is under {least} years: {years}.", id=id, least=least, years=_in_words(years)
        )
    stale = case.parameters["stale_horizon_years"]
    if years and case.submission.declared_on > date(years.stop + int(stale), 4, 30):
        yield tr(
            "The horizon of {id} ends in April {year}, over {most} years before the declaration.",
            id=id,
            year=str(years.stop),
            most=stale,
        )
    for river, own in by_river.items():
        lost, other = max((len(set(theirs) - set(own)), other) for other, theirs in by_river.items())
        if lost > case.parameters["shortened_horizon_years"]:
            yield tr(
                "The record of {river} shortens the horizon of {id}: "
                "it lacks {count} years that {other} has.",
                river=river,
                id=id,
                count=lost,
                other=other,
            )


def _in_words(years: range) -> str:
    if not years:
        return tr("no whole year")
    return tr(
        "May {first} to April {last} ({count})",
        first=str(years.start),
        last=str(years.stop),
        count=len(years),
    )


@rule(
    "series",
    on=(River, MinorSeries),
    cites=CLAUSE,
    reading="We compare each month of the agent's series with the regulator's record of flows, which we "
    "take as the auditor's figure.",
    unless=(
        Unless(
            "No record of the regulator's flows was given.",
            lambda _, case: not case.submission.official_flows,
        ),
        Unless("It files no series of flows.", lambda stream, _: not stream.flows),
    ),
    any_owner=True,  # whoever owns the river, it is this agent that files its flows
)
def series(stream: Stream, case: Case) -> Outcome:
    """No month's flow is above the regulator's record, and no year of that record is left out."""
    assert stream.flows
    official = _official(stream, case)
    filed, recorded = _by_month(stream.flows.data, case), _by_month(official, case)
    if not (compared := filed.keys() & recorded.keys()):
        case.not_evaluated(
            tr("The regulator's record has none of its months."), tr("Add those months to that record.")
        )
    case.step(tr("Months compared"), float(len(compared)))
    bases = _bases_in_words(stream, case)
    gaps = list(_years_not_shared(stream.flows.data, official, case))
    if above := sorted(month for month in compared if _is_above(filed[month], recorded[month], case)):
        worst = max(above, key=lambda month: filed[month] - recorded[month])
        message = tr(
            "It is above the regulator's record in {months}. In {month} it has {filed}, against {recorded}.",
            months=_runs(above),
            month=str(worst),
            filed=quantity(_as_on_the_form(filed[worst], case), "m3/s"),
            recorded=quantity(_as_on_the_form(recorded[worst], case), "m3/s"),
        )
        case.source = stream.flows.data.where(list(filed).index(worst))
        return discrepancy(" ".join([message, *gaps, *bases]), tr("File the official series."), case)
    if gaps:
        case.caveat("official_series", " ".join([*gaps, *bases]))
        remedy = tr("File the whole official series, or complete the regulator's record.")
        return case.warns(" ".join([*gaps, *bases]), remedy, at=stream.where("flows"))
    return case.passes(
        " ".join([tr("It is above the regulator's record in none of the months compared."), *bases])
    )


def _official(stream: Stream, case: Case) -> TableData:
    """The regulator's series for this river and no other."""
    record = case.submission.official_flows
    assert record
    cure = tr("Give it the name that the river has in that record, or add the river to the record.")
    if (data := record.by_stream.get(stream.id)) is None:
        is_used = any(stream.id in rivers for rivers in case.shared(_rivers_by_plant).values())
        if isinstance(stream, MinorSeries) and not is_used:
            case.not_applicable(tr("No ENFICC rests on its own record."))
        hint = nearest(stream.name or stream.id, record.rivers)
        case.not_evaluated(tr("The regulator's record lacks this river."), f"{cure} {hint}".strip())
    name = " ".join(data.matched)
    case.step(tr("Series in the regulator's record"), name, source=data.where(0))
    for assumption in dict.fromkeys(text for reading in data.readings for text in reading.assumptions):
        case.step(tr("Assumed in reading it"), assumption)
    twins = [
        id for id, other in record.by_stream.items() if id != stream.id and other.where(0) == data.where(0)
    ]
    if twins:
        message = tr("The regulator's series {name} also stands for {ids}.", name=name, ids=listed(twins))
        case.not_evaluated(message, cure)
    return data


def _rivers_by_plant(submission: Submission) -> dict[str, set[str]]:
    return {plant.id: set(inflows.years_upstream(submission, plant.id)) for plant in submission.plants}


def _by_month(table: TableData, case: Case) -> ByMonth:
    """Up to the declaration."""
    months = inflows.months_known(table, case.submission)
    return dict(zip(months, table.frame["flow_m3s"].tolist(), strict=False))


def _as_on_the_form(flow_m3s: float, case: Case) -> float:
    return half_up(flow_m3s, int(case.parameters["form_decimals"]))


def _is_above(filed_m3s: float, recorded_m3s: float, case: Case) -> bool:
    """Whether the filed flow is above the recorded one, both rounded as on the form.

    A copy to three decimals is not: 126.915 for 126.9148, though they round to 126.92 and 126.91.
    """
    is_a_copy = filed_m3s - recorded_m3s <= THIRD_DECIMAL_M3S
    return not is_a_copy and _as_on_the_form(filed_m3s, case) > _as_on_the_form(recorded_m3s, case)


def _years_not_shared(filed: TableData, official: TableData, case: Case) -> Iterator[str]:
    if left_out := _lacking(filed, official, case.submission):
        yield tr("It leaves out years that the regulator's record has: {months}.", months=_runs(left_out))
    if unchecked := _lacking(official, filed, case.submission):
        yield tr("The regulator's record lacks {months}, so those were not checked.", months=_runs(unchecked))


def _lacking(table: TableData, other: TableData, submission: Submission) -> list[np.datetime64]:
    """The months of the other's whole years that this table lacks. Loose months at an end move no ENFICC."""
    theirs = inflows.months_known(other, submission)
    years = inflows.whole_years(theirs)
    first, stop = (np.datetime64(f"{year:04}-05") for year in (years.start, years.stop))
    return list(
        np.setdiff1d(theirs[(first <= theirs) & (theirs < stop)], inflows.months_known(table, submission))
    )


def _runs(months: list[np.datetime64]) -> str:
    breaks = np.flatnonzero(np.diff(np.array(months).astype(int)) > 1) + 1
    return listed(inflows.span(run[0], run[-1]) for run in np.split(np.array(months), breaks))


def _bases_in_words(stream: Stream, case: Case) -> list[str]:
    """A sentence for each plant that this river reaches, where both bases can be worked out."""
    sentences = []
    for id, (own, official) in case.shared(_bases_kwh_per_day).items():
        if stream.id in case.shared(_rivers_by_plant)[id]:
            case.step(tr("Base ENFICC of {id}, on the agent's flows", id=id), own, "kWh/day")
            case.step(tr("Base ENFICC of {id}, on the regulator's record", id=id), official, "kWh/day")
            sentences.append(
                tr(
                    "The base ENFICC of {id} is {official} on the regulator's record, "
                    "and {own} on the agent's.",
                    id=id,
                    official=quantity(official, "kWh/day"),
                    own=quantity(own, "kWh/day"),
                )
            )
    return sentences


def _bases_kwh_per_day(submission: Submission) -> dict[str, tuple[float, float]]:
    """Each plant's on the agent's flows and on the regulator's, where that record has all its rivers."""
    assert submission.official_flows
    recorded = submission.official_flows.by_stream
    official = submission.replacing(
        *(
            stream.model_copy(update={"flows": stream.flows.holding(recorded[stream.id])})
            for stream in (*submission.rivers, *submission.minor_series)
            if stream.flows and stream.id in recorded
        )
    )
    bases = {}
    for plant in submission.plants:
        if plant.owner is None and inflows.years_upstream(submission, plant.id).keys() <= recorded.keys():
            with suppress(InputError):
                own, theirs = (firm_energy.enficc(each, plant.id) for each in (submission, official))
                bases[plant.id] = float(own.base_kwh_per_day), float(theirs.base_kwh_per_day)
    return bases
