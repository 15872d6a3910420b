"""What is said of an ENFICC when the solver runs out of work."""

import pytest

import compliance
from compliance.core import highs
from compliance.kit.firm_energy import UnfinishedSearch, enficc
from compliance.studies.enficc import allowance, cascade, programme
from tests.studies.enficc.cascades import RandomCascade, conduit, loaded, plant, record, reservoir

# A lake of 100 hm³ feeds the plant by a tunnel, and gets 10 m³/s. That is 240,000 kWh a day from empty.
FROM_EMPTY = 240_000
FROM_HALF_FULL = round(24_000 * (10 + 50e6 / (365 * 86_400)))


def basins(folder, count=1, **declared):
    names = range(count)
    return loaded(
        folder,
        {f"river{n}": record([10] * 24) for n in names},
        rivers=[{"id": f"river{n}", "flows_to": f"lake{n}"} for n in names],
        reservoirs=[reservoir(f"lake{n}") for n in names],
        conduits=[conduit(f"tunnel{n}", f"lake{n}", f"plant{n}", 50) for n in names],
        plants=[plant(f"plant{n}", declared=declared) for n in names],
    )


@pytest.mark.parametrize(
    ("declared", "status"),
    [(FROM_EMPTY, "pass"), (FROM_EMPTY + 1, "not_evaluated"), (FROM_HALF_FULL + 1, "fail")],
)
def test_it_passes_on_what_was_found_and_fails_above_what_is_proved(tmp_path, monkeypatch, declared, status):
    monkeypatch.setattr(allowance, "MOST_WORK_OF_A_CHECK", 0)
    submission = basins(tmp_path, enficc_kwh_per_day=declared)
    report = compliance.check(submission, only="creg071.enficc", bind="creg071")
    ((result,), (entry,)) = report.results, report.firm_energy
    assert result.status == status
    assert entry.base_kwh_per_day is None
    for text in [entry.missing] if status == "pass" else [entry.missing, result.message]:
        assert f"{FROM_EMPTY:,}" in text
        assert f"{FROM_HALF_FULL:,}" in text


def test_a_check_has_one_allowance_whatever_was_worked_out_before(tmp_path, monkeypatch):
    monkeypatch.setattr(allowance, "MOST_WORK_OF_A_CHECK", 5e6)
    budgets = []

    def counted(problem, budget, **options):
        before = budget.left
        solution = highs.minimise(problem, budget, **options)
        budgets.append(before - budget.left)
        return solution

    monkeypatch.setattr(programme, "minimise", counted)
    cascade._operate.cache_clear()
    submission = basins(tmp_path, 6)
    first = compliance.check(submission, only="creg071.enficc").firm_energy
    assert 0 < sum(budgets) <= 5e6
    assert (first[0].base_kwh_per_day, first[-1].base_kwh_per_day) == (FROM_EMPTY, None)
    assert enficc(submission, "plant5").base_kwh_per_day == FROM_EMPTY
    assert compliance.check(submission, only="creg071.enficc").firm_energy == first


def with_a_dam(random):
    return next((id for id, above in random.above.items() if any("dam" in site for site in above)), None)


@pytest.mark.parametrize("seed", [seed for seed in range(16, 23) if with_a_dam(RandomCascade(seed))])
@pytest.mark.parametrize("work", [0, 1e6])
def test_every_year_lies_between_the_two_figures(tmp_path, monkeypatch, seed, work):
    random = RandomCascade(seed)
    submission = loaded(tmp_path, random.flows, **random.blocks)
    id = with_a_dam(random)
    true = enficc(submission, id).years
    monkeypatch.setattr(allowance, "MOST_WORK", work)
    with pytest.raises(UnfinishedSearch) as raised:
        enficc(submission.model_copy(), id)
    (least,), (most,) = raised.value.least, raised.value.most
    assert all(least.years[year] - 1 <= kwh <= most.years[year] + 1 for year, kwh in true.items())
