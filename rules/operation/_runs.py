"""The simulations that the rules share. Each runs once, and only if a rule needs it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np
from numpy.typing import NDArray

from compliance import Case, InputError, Submission, tr
from compliance.model import Asset
from compliance.simulator.build import NoInflowsError, build
from compliance.simulator.charts import energy_chart, level_chart
from compliance.simulator.model import Model
from compliance.simulator.network import Network
from compliance.simulator.page import MOST_CHARTS, period_text
from compliance.simulator.records import spans
from compliance.simulator.run import Trace


def _built(submission: Submission) -> Model | InputError:
    try:
        return build(submission)
    except InputError as error:
        return error


def _charted(_: Submission) -> set[str]:
    return set()


@contextmanager
def simulating(case: Case) -> Iterator[None]:
    """Whatever stops the simulator leaves the rule not evaluated."""
    try:
        yield
    except InputError as error:
        problem = error.problems[0]
        case.source = problem.source or case.source
        if isinstance(error, NoInflowsError):
            case.not_evaluated(tr("There are no inflows to simulate."), problem.message)
        case.not_evaluated(tr("The simulation cannot run."), problem.message)


def model_for(asset: Asset, case: Case) -> Model:
    with simulating(case):
        if isinstance(model := case.shared(_built), InputError):
            raise model.with_traceback(None)
        model.require_inflow(asset)
        model.trace()  # so that one fault stops every rule alike
    case.step(tr("Inflow record"), period_text(model.scenario.period))
    return model


def as_declared(asset: Asset, case: Case) -> Trace:
    """The run with the submission's energy targets."""
    return model_for(asset, case).trace()


def with_no_generation(asset: Asset, case: Case) -> Trace:
    """The run with no targets: turbines take only what has to be released anyway."""
    with simulating(case):
        return model_for(asset, case).trace(plants=False, system=False)


def chart_storage(trace: Trace, id: str, case: Case) -> None:
    """Once a reservoir, with the first result that concerns it."""
    charted = case.shared(_charted)
    if id in trace.reservoirs and id not in charted:
        charted.add(id)
        case.chart(level_chart(trace, id))


def chart_unjudged(asset: Asset, case: Case) -> None:
    """A report shows the run even where no rule applies. Of a large system, the largest assets."""
    with suppress(InputError):
        if isinstance(model := case.shared(_built), Model):
            model.require_inflow(asset)
            trace = model.trace()
            reservoirs, plants = trace.by_size
            if asset.id in reservoirs[:MOST_CHARTS]:
                chart_storage(trace, asset.id, case)
            elif asset.id in plants[:MOST_CHARTS]:
                case.chart(energy_chart(trace, asset.id))


def held_back(network: Network, id: str) -> str:
    """A sentence to add to a remedy, if a reservoir higher up may be keeping the water of this asset."""
    home = network.homes[id].id
    if network.upstream_of(home).stores.keys() <= {home}:
        return ""
    return " " + tr(
        "A reservoir higher up releases only for its own targets and min_outflow_m3s, or when it is full."
    )


def when(trace: Trace, flags: NDArray[np.bool_], case: Case) -> str:
    """The flagged months in words. Their number goes in the working."""
    case.step(tr("Months affected"), float(flags.sum()))
    return spans(trace.scenario.period.months[flags])
