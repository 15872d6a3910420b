import gc
import os
from functools import cache
from inspect import isfunction
from pathlib import Path

import pytest
from hypothesis import settings

from compliance.core.startup import speed_up_start

pytest_plugins = ["tests.signing.fixtures"]
os.environ["COMPLIANCE_LANG"] = "en"
speed_up_start()
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@cache
def records_statuses(module):
    """Whether a module of tests reaches `result_of`, itself or through a helper."""
    scopes = [vars(module), *(value.__globals__ for value in vars(module).values() if isfunction(value))]
    names = {name for scope in scopes if scope["__name__"] != "tests.support" for name in scope}
    return bool(names & {"result_of", "TESTED_STATUSES"})


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "real_data" in item.fixturenames:
            item.add_marker(pytest.mark.real_data)
        # One process runs the tests of rules, and last the test that none is missing.
        if records_statuses(item.module):
            item.add_marker(pytest.mark.xdist_group("rules"))
    items.sort(key=lambda item: hasattr(item.module, "TESTED_STATUSES"))


def pytest_collection_finish():
    gc.freeze()  # modules and tests last the whole run, and need not be searched for garbage


@pytest.fixture(scope="session")
def real_data():
    """The folder of third-party files. Tests that use it are marked, and skip only if none is named."""
    if not (folder := os.environ.get("COMPLIANCE_REAL_DATA")):
        pytest.skip("COMPLIANCE_REAL_DATA is not set; see CONTRIBUTING.md")
    if not Path(folder).is_dir():
        pytest.fail(f"COMPLIANCE_REAL_DATA names {folder}, which is not a folder", pytrace=False)
    return Path(folder).resolve()
