"""The page of charts for a simulation or a study."""

from compliance.model.page import Page
from compliance.reports.charts import draw_chart
from compliance.reports.html import render


def page_html(page: Page) -> bytes:
    return render("page.html.j2", page=page, pictures=[draw_chart(chart) for chart in page.charts])
