"""The study's JSON."""

from compliance.core.dates import one_or_twelve
from compliance.studies.enficc.notes import notes
from compliance.studies.enficc.study import Figure, Study, Worth


def enficc_data(study: Study) -> dict[str, object]:
    figures = [
        {"subject": id, "key": key, "declared": _plain(study.stated(id, key)), "computed": _plain(value)}
        | _worth(study, worth)
        for worth in study.figures
        for id, values in worth.changes.items()
        for key, value in values.items()
    ]
    return {
        "pss_pct": study.pss_pct,
        "plants": {id: _plant(study, id) for id in study.plants},
        "chains": {id: _resource(study, id) for id in study.chains},
        "worth": {"figures": figures, "together": study.together and _worth(study, study.together)},
        "without_evidence": [{"subject": each.subject, "key": each.checks} for each in study.unsupported],
        "notes": notes(study),
    }


def _plant(study: Study, id: str) -> dict[str, object]:
    enficc = study.balanced.get(id)
    years = enficc.years if enficc else {}
    return _resource(study, id) | {
        "unit_kwh_per_day": study.unit_kwh_per_day(id),
        "critical_year": enficc.critical_year if enficc else None,
        "years": [{"year": year, "kwh_per_day": energy} for year, energy in years.items()],
    }


def _resource(study: Study, id: str) -> dict[str, object]:
    additional = study.additional_kwh_per_day(id)
    return {
        "base_kwh_per_day": study.resource(id).base_kwh_per_day,
        "pss_kwh_per_day": study.pss_kwh_per_day(id),
        "declared_kwh_per_day": study.declared_kwh_per_day(id),
        "kwh_per_year": study.yearly_kwh(id),
        "kwh_per_leap_year": study.yearly_kwh(id, 366),
        "additional_energy": [
            {"month": month, "kwh_per_day": energy} for month, energy in additional.items()
        ],
    }


def _worth(study: Study, worth: Worth) -> dict[str, object]:
    gains = study.gains_kwh_per_day(worth)
    return {
        "worth_kwh_per_day": None if worth.problem else sum(gains.values()),
        "plants": {
            id: {"base_kwh_per_day": base, "worth_kwh_per_day": gains[id]}
            for id, base in worth.bases_kwh_per_day.items()
        },
        "problem": worth.problem,
    }


def _plain(figure: Figure | None) -> float | list[float] | None:
    return one_or_twelve(figure) if isinstance(figure, tuple) else figure
