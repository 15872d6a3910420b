"""The HTML in a real browser. A harness holds each page in a frame of each width, and measures it."""

import html
import json
import os
import re
import subprocess

import pytest

import compliance
from compliance.core.chart import Chart, Series
from compliance.core.page import Listing, Page
from compliance.reports.files import report_files
from compliance.reports.page import page_html
from tests.reports.support import AWKWARD_NAMES, Html, named, program
from tests.reports.unread import unread_pdfs
from tests.support import SAMPLES

pytestmark = pytest.mark.xdist_group("measured")  # one process, so that the pages are measured once
PAGES = ["compliant-es", "faulty-en", "long-names", "study"]
WIDTHS = {"desktop": 1280, "tablet": 600, "large-phone": 390, "phone": 360}
# The spacing keeps one wide and the other narrow on a machine that has none of these fonts.
FONTS = {
    "wide": "font-family: Verdana, 'DejaVu Sans', monospace; font-weight: bold; letter-spacing: .1em",
    "narrow": "font-family: 'Arial Narrow', 'DejaVu Serif Condensed', serif; letter-spacing: -.1em",
}
MEASURE = """
const shown = (page, what) => [...page.querySelectorAll(what)]
  .filter(element => element.checkVisibility({visibilityProperty: true}));
const clipped = page => [...page.querySelectorAll("svg text")].filter(text => {
  const box = text.getBBox(), sheet = text.ownerSVGElement.viewBox.baseVal;
  return box.x < -2 || box.y < -2
    || box.x + box.width > sheet.width + 2 || box.y + box.height > sheet.height + 2;
}).map(text => text.textContent);
const overlapping = page => shown(page, "svg").flatMap(svg => {
  const texts = [...svg.querySelectorAll("text")].map(text => [text.textContent, text.getBBox()]);
  return texts.flatMap(([one, a], index) => texts.slice(0, index).filter(([, b]) =>
    a.x < b.x + b.width && b.x < a.x + a.width && Math.abs(a.y - b.y) < 11
  ).map(([other]) => [one, other]));
});
onload = () => {
  const found = {};
  for (const frame of document.querySelectorAll("iframe")) {
    const page = frame.contentDocument;
    page.querySelectorAll("details").forEach(details => details.open = true);
    const verdict = page.querySelector(".verdict .word");
    found[frame.name] = {
      overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      fetched: frame.contentWindow.performance.getEntriesByType("resource").length,
      pictures: [...page.querySelectorAll("svg")].map(svg => svg.getBoundingClientRect().width),
      clipped: clipped(page),
      overlapping: overlapping(page),
      shownInEachFigure: shown(page, "figure").map(figure => shown(figure, "svg").length),
      labelPixels: shown(page, "svg text")
        .map(text => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().d),
      verdictBottom: verdict ? verdict.getBoundingClientRect().bottom : 0,
    };
    for (const [name, font] of Object.entries(FONTS)) {
      page.head.insertAdjacentHTML("beforeend", `<style>svg text { ${font} }</style>`);
      found[frame.name][name] = {clipped: clipped(page), overlapping: overlapping(page)};
    }
  }
  document.body.textContent = JSON.stringify(found);
};
"""


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    long = AWKWARD_NAMES["long"]
    reports = [
        compliance.check(SAMPLES / "compliant", lang="es"),
        compliance.check(SAMPLES / "faulty"),
        compliance.check(named(tmp_path_factory.mktemp("long"), long)),
    ]
    chart = Chart(long, long, long, [Series(long, [long, "b"], [1, 2], "bars")], caption=long)
    study = Page(
        long, [(long, long)], [Listing("Wide", ["Column"] * 30, [["12,345.6"] * 30])], [long], [chart]
    )
    with unread_pdfs():
        contents = [*(report_files(report)["report.html"] for report in reports), page_html(study)]
    return dict(zip(PAGES, contents, strict=True))


@pytest.fixture(scope="module")
def measured(pages, tmp_path_factory):
    browser = program("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    folder = tmp_path_factory.mktemp("browser")
    frames = "".join(
        f'<iframe name="{name} {device}" width="{width}" height="700" srcdoc="{html.escape(page.decode())}">'
        "</iframe>"
        for name, page in pages.items()
        for device, width in WIDTHS.items()
    )
    harness = folder / "harness.html"
    script = f"const FONTS = {json.dumps(FONTS)};{MEASURE}"
    harness.write_text(f'<meta charset="utf-8"><script>{script}</script>{frames}', encoding="utf-8")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-sync"
    flags += " disable-component-update dump-dom"
    flags += (
        " no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
    )  # root cannot start without
    command = [browser, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={folder / 'profile'}"]
    dom = subprocess.run([*command, harness.as_uri()], capture_output=True, check=True, timeout=180).stdout
    return json.loads(html.unescape(re.search(r"<body>(.*)</body>", dom.decode(), re.DOTALL)[1]))


@pytest.mark.parametrize("device", WIDTHS)
@pytest.mark.parametrize("name", PAGES)
def test_the_page_fits_the_screen(measured, name, device):
    page = measured[f"{name} {device}"]
    assert page["overflow"] == 0
    assert page["clipped"] == []
    assert page["fetched"] == 0
    assert 300 <= min(page["pictures"]) <= max(page["pictures"]) <= WIDTHS[device]
    assert page["verdictBottom"] < 700


@pytest.mark.parametrize("device", WIDTHS)
@pytest.mark.parametrize("name", PAGES)
def test_labels_are_large_enough_to_read(measured, name, device):
    page = measured[f"{name} {device}"]
    assert set(page["shownInEachFigure"]) == {1}
    assert 11 <= min(page["labelPixels"]) <= max(page["labelPixels"]) <= 17
    assert page["overlapping"] == []


@pytest.mark.parametrize("font", FONTS)
@pytest.mark.parametrize("name", PAGES)
def test_labels_keep_their_room_in_any_font(measured, name, font):
    for device in WIDTHS:
        assert measured[f"{name} {device}"][font] == {"clipped": [], "overlapping": []}


@pytest.mark.parametrize("name", PAGES)
def test_the_page_has_no_scripts_and_needs_no_other_file(pages, name):
    page = Html(pages[name])
    assert not page.tags & {"script", "link", "img", "iframe", "object", "embed", "image", "use", "form"}
    assert [key for key, _ in page.attributes if key.startswith(("on", "src"))] == []
    assert all(value.startswith("#") for key, value in page.attributes if key == "href")
    assert not re.search(rb"url\(|@import", pages[name])
