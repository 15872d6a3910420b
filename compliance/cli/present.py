"""One way for `simulate` and the studies to give their answer."""

from collections.abc import Callable, Mapping
from pathlib import Path

from compliance.cli.console import Screen, print_json, say_written
from compliance.core.dumps import json_file
from compliance.core.output import write_files
from compliance.core.page import Page


def present(
    name: str,
    page: Page,
    data: Mapping[str, object],
    *,
    format: str,
    out: Path | None,
    force: bool,
    more_files: Callable[[], Mapping[str, bytes]] = dict,
) -> None:
    """Print `page`, or `data` as JSON. Under `out`, also write NAME.html, NAME.json and `more_files`."""
    data = {"format": 1, **data}
    if out:
        from compliance.reports.page import page_html

        files = {f"{name}.html": page_html(page), f"{name}.json": json_file(data), **more_files()}
        write_files(out, files, force=force)
        say_written(out, files)
    if format == "json":
        print_json(data)
    else:
        show_page(page)


def show_page(page: Page) -> None:
    screen = Screen()
    screen.say(page.title, "bold")
    for label, value in page.facts:
        screen.say(f"{label}: {value}", indent=2)
    for grid in page.grids:
        screen.say()
        screen.say(grid.title, "bold")
        screen.table(grid.header, grid.rows, indent=2)
    if page.notes:
        screen.say()
    for note in page.notes:
        screen.say(note, label="- ")
