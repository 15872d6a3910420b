"""What `simulate` returns."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from compliance.core.dumps import excel_csv, json_file
from compliance.core.page import Page
from compliance.core.progress import progress
from compliance.language import active, tr, using_language, with_labels
from compliance.model import Submission
from compliance.simulator.build import build
from compliance.simulator.page import blocks_of, simulation_page
from compliance.simulator.run import run
from compliance.simulator.scenario import Floats

_DECIMALS = 9


class Outputs:
    """A run, and each form that it is given in."""

    def __init__(self, submission: Submission, inflows: Mapping[str, ArrayLike] | None = None) -> None:
        with with_labels(submission.labels):
            self.model = model = build(submission, inflows)
            with progress(tr("Simulating"), len(model.scenario.period)) as tick:
                self.trace = trace = run(model.network, model.scenario, tick)
        self.language, self.blocks = active(), blocks_of(trace)
        self.system = {
            "energy_mwh": trace.energy_mwh(),
            "shortfall_mwh": trace.shortfall_mwh(),
            "outflow_m3s": trace.left_m3s,
            "deficit_hm3": trace.deficit_hm3(),
        }

    @cached_property
    def page(self) -> Page:
        with using_language(self.language), with_labels(self.model.submission.labels):
            return simulation_page(self.model, self.trace)

    def tables(self) -> dict[str, pd.DataFrame]:
        tables = {
            name: pd.concat({id: self._table(columns) for id, columns in block.items()}, names=["id"])
            for name, block in self.blocks.items()
            if block
        }
        return {name: t.reset_index() for name, t in (tables | {"system": self._table(self.system)}).items()}

    def _table(self, columns: dict[str, Floats]) -> pd.DataFrame:
        axes: list[Any] = [self.trace.scenario.period.names, *map(range, self.trace.scenario.width)]
        index = pd.MultiIndex.from_product(axes, names=["month", "scenario"][: len(axes)])
        return pd.DataFrame({name: values.ravel() for name, values in columns.items()}, index)

    def csv_files(self) -> dict[str, bytes]:
        return {f"{name}.csv": excel_csv(table.round(6), "id") for name, table in self.tables().items()}

    def data(self) -> dict[str, object]:
        return {
            "months": self.trace.scenario.period.names,
            "balance_error_hm3": round(self.trace.balance_error_hm3(), _DECIMALS),
            **{name: {id: _lists(c) for id, c in block.items()} for name, block in self.blocks.items()},
            "system": _lists(self.system),
            "notes": self.page.notes,
        }


class Simulation:
    """The figures of a run, as `simulation.reservoirs["id"]["level_m"]` and the like.

    Each is an array with a row for each of `months` and, if there are many scenarios, a column for each.
    """

    def __init__(self, submission: Submission, inflows: Mapping[str, ArrayLike] | None = None) -> None:
        self._outputs = outputs = Outputs(submission, inflows)
        blocks = outputs.blocks
        self.months: list[str] = list(outputs.trace.scenario.period.names)
        self.balance_error_hm3 = outputs.trace.balance_error_hm3()
        self.reservoirs, self.plants, self.rivers = blocks["reservoirs"], blocks["plants"], blocks["rivers"]
        self.withdrawals, self.conduits = blocks["withdrawals"], blocks["conduits"]
        self.pumps, self.system = blocks["pumps"], outputs.system

    def tables(self) -> dict[str, pd.DataFrame]:
        """One for each block that has assets and one for the system, with a row an asset and month."""
        return self._outputs.tables()

    def to_json(self) -> str:
        """What `compliance simulate --format json` prints."""
        return json_file({"format": 1, **self._outputs.data()}).decode()

    def to_html(self) -> str:
        """The page of charts."""
        from compliance.reports.page import page_html

        with using_language(self._outputs.language):
            return page_html(self._outputs.page).decode()


def _lists(columns: dict[str, Floats]) -> dict[str, Any]:
    """Without binary noise, and with null for the level of a reservoir that has no survey."""
    return {
        name: (
            np.full(values.shape, None) if np.isnan(values).all() else values.round(_DECIMALS) + 0.0
        ).tolist()
        for name, values in columns.items()
    }
