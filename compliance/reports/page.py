"""The page of charts for a simulation or a study."""

from itertools import accumulate

from compliance.core.page import Page
from compliance.reports.charts import draw_chart
from compliance.reports.html import render

_SHORT_ROWS = 20


def page_html(page: Page) -> bytes:
    """The first tables come before the charts while they are short. More rows would bury the charts."""
    short = sum(rows <= _SHORT_ROWS for rows in accumulate(len(grid.rows) for grid in page.grids))
    return render(
        "page.html.j2",
        page=page,
        before=page.grids[:short],
        pictures=[draw_chart(chart) for chart in page.charts],
        after=page.grids[short:],
    )
