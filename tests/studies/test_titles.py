"""A study's page names its river and file."""

import pytest

from tests.hydrology.builders import EXAMPLES, shown, written


@pytest.mark.parametrize(
    ("name", "file", "flags", "title"),
    [
        ("flow-duration", "coranchay.csv", "", "Flow duration"),
        ("design-flow", "coranchay.csv", "--head 100", "Design flow"),
        ("sites", "amacuzac.csv", "", "Run-of-river sites"),
    ],
)
def test_the_title_names_the_file(name, file, flags, title):
    assert shown(name, EXAMPLES / file, flags).startswith(f"{title}: {file} ")


@pytest.mark.parametrize("flag", ["--select", "--column"])
def test_the_title_names_the_river_chosen_from_many(tmp_path, flag):
    table = written(
        tmp_path, "month,Claro,Verde\n" + "".join(f"2001-{m:02},{m},{m + 5}\n" for m in range(1, 13))
    )
    assert shown("flow-duration", table, f"{flag} Verde").startswith("Flow duration: Verde (table.csv) ")
