"""The simulations that the rules share. Each runs once, and only if a rule needs it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from compliance import Case, InputError, Submission, tr
from compliance.model import Asset
from compliance.simulator.build import Model, NoInflowsError, build
from compliance.simulator.charts import level_chart
from compliance.simulator.records import spans
from compliance.simulator.run import Trace, run
from compliance.studies.simulation import period_text


class _Runs:
    def __init__(self, submission: Submission) -> None:
        self.submission = submission
        self.done: dict[bool, Trace | InputError] = {}
        self.charted: set[str] = set()
        try:
            self.model: Model | InputError = build(submission)
        except InputError as error:
            self.model = error

    def trace(self, model: Model, generating: bool) -> Trace:
        scenario = model.scenario
        generating = generating or not (scenario.targets_mwh or scenario.system_mwh is not None)
        if generating not in self.done:
            idle = replace(scenario, targets_mwh={}, system_mwh=None)
            try:
                self.done[generating] = run(model.network, scenario if generating else idle)
            except InputError as error:
                self.done[generating] = error
        if isinstance(found := self.done[generating], InputError):
            raise found
        return found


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
        if isinstance(model := case.shared(_Runs).model, InputError):
            raise model.with_traceback(None)
        model.require_inflow(asset)
        case.shared(_Runs).trace(model, generating=True)  # so that one fault stops every rule alike
    case.step(tr("Inflow record"), period_text(model.scenario.period))
    return model


def as_declared(asset: Asset, case: Case) -> Trace:
    """The run with the submission's energy targets."""
    return case.shared(_Runs).trace(model_for(asset, case), generating=True)


def with_no_generation(asset: Asset, case: Case) -> Trace:
    """The run with no targets: turbines take only what has to be released anyway."""
    with simulating(case):
        return case.shared(_Runs).trace(model_for(asset, case), generating=False)


def chart_storage(trace: Trace, id: str, case: Case) -> None:
    """Once a reservoir, with the first result that concerns it."""
    charted = case.shared(_Runs).charted
    if id in trace.reservoirs and id not in charted:
        charted.add(id)
        case.chart(level_chart(trace, id))


def when(trace: Trace, flags: NDArray[np.bool_], case: Case) -> str:
    """The flagged months in words. Their number goes in the working."""
    case.step(tr("Months affected"), float(flags.sum()))
    return spans(trace.scenario.period.months[flags])
