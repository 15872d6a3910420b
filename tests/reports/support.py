"""A small fictional cascade, and ways to read what was made of it."""

import copy
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

from tests.support import write_submission

# V(1010) = 10, V(1020) = 30 and V(1040) = 12,030.5 hm³.
SURVEY = "level_m,volume_hm3\n1000,0\n1010,10\n1020,30\n1040,12030.5\n1050,20000\n"
# 36 m³/s through 4 m by 3 m is 3 m/s.
INTAKE = {
    "id": "toma",
    "orientation": "horizontal",
    "invert_level_m": 1010,
    "height_m": 4,
    "width_m": 3,
    "design_flow_m3s": 36,
    "method": "gordon_asymmetric",
}
RESERVOIR = {
    "id": "embalse",
    "name": "Embalse Ficticio",
    "bathymetry": "survey.csv",
    "spill_level_m": 1040,
    "intakes": [INTAKE],
    "declared": {
        "min_physical_level_m": 1010,
        "min_technical_level_m": 1020,
        "max_physical_level_m": 1040,
        "dead_volume_hm3": 10,
        "min_technical_volume_hm3": 20,
        "max_technical_volume_hm3": 12020.5,
        "useful_volume_hm3": 12000.5,
        "flood_volume_hm3": [0, 0, 0, 1000, 1000, 0, 0, 0, 0, 0, 0, 0],
        "min_guide_curve_hm3": 3000,
    },
}
PLANT = {
    "id": "central",
    "draws_from": "embalse",
    "connection_contract_mw": 70,
    "declared": {"net_capacity_mw": 74},
}

AWKWARD_NAMES = {
    "html": '</svg></title><script>alert(1)</script><img src="x.png"> &amp; {{ 7 * 7 }}',
    "typst": '#panic("x") *bold* $x^2$ @ref <label> ] \\ // `raw`',
    "controls": "a\x1b[31mb\x00c\u202ed\ne\ufffef\u00adg\u200bh",
    "long": "W" * 2000,
    "glyphs": "水电站 🌊 محطة \ue000 \U000f0000 n\u0303\u035c",
}


def cascade(folder, declared=None, reservoir=None, **blocks):
    """The cascade above, with changes. None removes a key."""
    changed = copy.deepcopy(RESERVOIR) | (reservoir or {})
    changed["declared"] |= declared or {}
    return write_submission(
        folder, {"survey.csv": SURVEY}, **{"reservoirs": [changed], "plants": [PLANT]} | blocks
    )


def named(folder, name):
    """The cascade with `name` wherever a user's text can go."""
    intake = INTAKE | {"id": name[:100], "method": "own_study", "submergence_m": 5, "study": name}
    return cascade(
        folder,
        reservoir={"name": name, "intakes": [intake], "studies": {"flood_volume": name}},
        plants=[PLANT | {"id": name[:100]}],
        agent={"name": name, "code": name},
    )


def program(*names):
    """The first of these programs that is installed. Without one the test skips, except in CI."""
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    if os.environ.get("CI") == "true":
        pytest.fail(f"CI needs {names[0]}")
    pytest.skip(f"{names[0]} is not installed")


def pdf_pages(content, *options):
    command = [program("pdftotext"), "-raw", "-enc", "UTF-8", *options, "-", "-"]
    text = subprocess.run(command, input=content, capture_output=True, check=True).stdout.decode()
    return [" ".join(re.sub("[\u200b\u2060]", "", page).split()) for page in text.split("\f")[:-1]]


class Html(HTMLParser):
    """A page's tags, attributes and visible text."""

    def __init__(self, content):
        super().__init__()
        self.tags, self.attributes, self.words = set(), [], []
        self.feed(content.decode())
        self.text = " ".join("".join(self.words).split())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        if self.lasttag != "style":
            self.words.append(f"{data} " if self.lasttag == "text" else data)


def pdf_text(content):
    return " ".join(pdf_pages(content))


def labels(picture):
    """Each label of a picture, with where it stands."""
    texts = ElementTree.fromstring(picture.svg).findall("{*}text")
    return {text.text: (float(text.get("x")), float(text.get("y")) - 4) for text in texts}


def outlines(picture, **attributes):
    """The outlines drawn with these attributes, leaving out the legend's samples."""
    return [
        path.get("d")
        for path in ElementTree.fromstring(picture.svg).findall("{*}path")
        if attributes.items() <= path.attrib.items() and not path.get("transform")
    ]


def numbers(outline):
    return [float(figure) for figure in re.findall(r"-?\d+\.?\d*", outline)]


def assert_sound(picture):
    """Well-formed, with no shape far off the sheet."""
    for outline in outlines(picture):
        assert not re.search("nan|inf", outline)
        assert all(abs(figure) < 1000 for figure in numbers(outline))
    assert all(0 <= x <= 600 and 0 <= y < 1000 for x, y in labels(picture).values())
