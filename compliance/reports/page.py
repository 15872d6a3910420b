"""The page of charts for a simulation or a study."""

from compliance.core.page import Page
from compliance.reports.charts import draw_chart
from compliance.reports.html import render

_SHORT_ROWS = 20


def page_html(page: Page) -> bytes:
    """Short tables come before the charts. Long ones would bury them, so they come after."""
    short = sum(len(grid.rows) for grid in page.grids) <= _SHORT_ROWS
    return render(
        "page.html.j2",
        page=page,
        before=page.grids if short else (),
        pictures=[draw_chart(chart) for chart in page.charts],
        after=() if short else page.grids,
    )
