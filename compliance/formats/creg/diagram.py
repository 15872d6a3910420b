"""The diagram that goes with Formato 2: the report's drawing of the cascade, as PNG."""

from collections.abc import Iterator

import typst

from compliance.model import Submission
from compliance.reports.drawing import FONTS
from compliance.reports.pictures.cascade import draw_cascade

PIXELS_PER_INCH = 192
_PAGE = b"""#set page(width: 9in, height: auto, margin: 0.1in)
#image(bytes(sys.inputs.svg), format: "svg", width: 100%)"""


def diagrams(submission: Submission) -> Iterator[tuple[bytes, str]]:
    """Each picture with its caption. Typst's own fonts give the same bytes on every machine."""
    fonts = typst.Fonts(include_system_fonts=False)
    for picture in draw_cascade(submission):
        inputs = {"svg": picture.svg.replace(FONTS, "Libertinus Serif", 1)}
        png = typst.compile(_PAGE, font_paths=fonts, format="png", ppi=PIXELS_PER_INCH, sys_inputs=inputs)
        yield png, picture.caption
