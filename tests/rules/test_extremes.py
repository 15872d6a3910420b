"""Declared figures are only finite. However absurd, they get a verdict and never make a rule raise."""

import json
import random
import re

import pytest

import compliance
from compliance.compute.values import compute
from tests.rules.test_creg071 import HOURS
from tests.rules.world import AGGREGATE, CHAIN, NEW, POND, build

EXTREMES = (1.7e308, -1.7e308, 1e200, 1e-320, 0.0, -1.0, None)
TESTED = {"plant.factor_test": {"factor_mw_per_m3s": 2}, "lake.source_seepage_m3s": 1}
PACKS = ["cno512", "creg071", "physics", "history"]
ROUNDS = 4


@pytest.mark.parametrize("changes", [HOURS | TESTED, CHAIN | AGGREGATE, NEW | POND], ids=range(3))
def test_extreme_figures(tmp_path, changes):
    honest, chance = compliance.load(build(tmp_path, changes)), random.Random(0)
    for round in range(ROUNDS):
        submission = honest
        for asset in honest.assets:
            for key in asset.declared_keys():
                if round < 2 or chance.random() < 0.3:
                    value = EXTREMES[round] if round < 2 else chance.choice(EXTREMES)
                    monthly = "tuple" in str(type(asset.declared).model_fields[key].annotation)
                    figure = (value,) * 12 if monthly and value is not None else value
                    submission = submission.declaring(asset.id, {key: figure})
        pair = (submission, honest) if round % 4 < 3 else (honest, submission)
        report = compliance.check(pair[0], previous=pair[1], only=PACKS)
        assert round > 1 or report.verdict == "non_compliant"
        # The report's own JSON would hide one, as null.
        assert not re.search(r"\b(Infinity|NaN)\b", json.dumps(report.model_dump(), default=str))
        assert json.loads(report.to_json())["verdict"] == report.verdict
        compute(submission)
