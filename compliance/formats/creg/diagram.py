"""The diagram that goes with Formato 2: the report's drawing of the cascade, as PNG."""

import typst

from compliance.model import Submission
from compliance.reports.pdf import _fit
from compliance.reports.pictures.cascade import draw_cascade

PIXELS_PER_INCH = 192
_PAGE = b"""#set page(width: 9in, height: auto, margin: 0.1in)
#image(bytes(sys.inputs.svg), format: "svg", width: 100%)"""


def diagrams(submission: Submission) -> list[tuple[bytes, str]]:
    """Each picture with its caption. Typst's own fonts give the same bytes on every machine."""
    fonts = typst.Fonts(include_system_fonts=False)
    return [
        (
            typst.compile(
                _PAGE,
                font_paths=fonts,
                format="png",
                ppi=PIXELS_PER_INCH,
                sys_inputs={"svg": _fit(picture.svg, "svg")},
            ),
            picture.caption,
        )
        for picture in draw_cascade(submission)
    ]
