"""A section of the intake, with the submergence that each formula asks for."""

from dataclasses import dataclass
from functools import partial

from compliance.engine.figures import quantity
from compliance.engine.intakes import governing_intakes, opening_of
from compliance.hydraulics.submergence import FORMULAS
from compliance.language import tr
from compliance.model import Intake, Reservoir, Submission
from compliance.reports.axes import Axis, Frame, number_axis
from compliance.reports.drawing import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALE_BLUE,
    Drawing,
    Pen,
    Picture,
    arrowhead,
    picture,
)
from compliance.reports.pictures.callouts import NUMBERS_MARGIN, Callout, draw_callouts

_CONCRETE, _EDGE = "#c9ced5", Pen(GREY, 0.8)
_REACH = 4  # a declared level this many sections away would flatten the drawing


@dataclass(frozen=True)
class _Section:
    intake: Intake
    size_m: float
    top_m: float
    submergences_m: dict[str, float]  # by method

    @property
    def required_m(self) -> float:
        return self.top_m + self.submergences_m[self.intake.method]


def draw_intake(reservoir: Reservoir, submission: Submission) -> Picture | None:
    """Of the intakes that govern, the one that needs the highest level."""
    intakes = governing_intakes(reservoir, submission)
    sections = [section for intake in intakes if (section := _section(intake, submission))]
    if not sections or not reservoir.regulation_over_one_day:
        return None
    section = max(sections, key=lambda section: section.required_m)
    caption = tr(
        "S is the depth of water that each method asks for over the intake's top. Widths are not to scale."
    )
    if tower := section.intake.tower:
        remark = tr("This is the lowest port of the tower “{tower}”, with its whole flow.", tower=tower)
        caption = f"{caption} {remark}"
    if not all(intake.for_generation for intake in reservoir.intakes):
        caption = f"{caption} {tr('Intakes stated not to serve generation are left out.')}"
    if len(intakes) > 1:
        remark = tr(
            "Of the intakes with enough data ({known} of {count}), this one needs the highest level.",
            known=len(sections),
            count=len(intakes),
        )
        caption = f"{caption} {remark}"
    title = tr("Section of the intake “{id}”", id=section.intake.id)
    return picture(title, caption, partial(_draw, reservoir, section))


def _draw(reservoir: Reservoir, section: _Section, drawing: Drawing) -> float:
    declared_m = reservoir.declared.min_technical_level_m
    margin = NUMBERS_MARGIN if drawing.narrow else 262
    frame = Frame(drawing, lambda _: Axis(0, 1, ()), _levels(section, declared_m), 185, margin)
    callouts = []
    if declared_m is not None:
        drawing.box((frame.left, frame.y(declared_m)), (frame.right, frame.bottom), PALE_BLUE)
        start = frame.left if frame.y_axis.holds(declared_m) else None
        name = reservoir.declared.label("min_technical_level_m")
        detail = f"{tr('Declared')}: {quantity(declared_m, 'm')}"
        detail = detail if start else tr("{label} (off the scale)", label=detail)
        callouts.append(Callout(declared_m, name, detail, Pen(BLUE, 1.6), start, bold=True))
    draw_works = _draw_shaft if section.intake.orientation == "vertical" else _draw_tunnel
    draw_works(drawing, frame, section)
    below = frame.draw(drawing, "", tr("Level (m)"), grid=False)
    return draw_callouts(drawing, frame, callouts + _draw_submergences(drawing, frame, section), below)


def _section(intake: Intake, submission: Submission) -> _Section | None:
    opening = opening_of(intake, submission)
    submergences_m = {formula: opening.submergence_m(formula) for formula in FORMULAS} if opening else {}
    if intake.submergence_m:
        submergences_m["own_study"] = intake.submergence_m
    size_m = intake.diameter_m or intake.height_m
    if not size_m or intake.method not in submergences_m:
        return None
    top_m = intake.invert_level_m + (0 if intake.orientation == "vertical" else size_m)
    return _Section(intake, size_m, top_m, submergences_m)


def _levels(section: _Section, declared_m: float | None) -> Axis:
    low_m, high_m = section.top_m - section.size_m, section.top_m + max(section.submergences_m.values())
    if declared_m is not None and abs(declared_m - section.top_m) <= _REACH * (high_m - low_m):
        low_m, high_m = min(low_m, declared_m), max(high_m, declared_m)
    return number_axis(low_m - (high_m - low_m) * 0.14, high_m + (high_m - low_m) * 0.08, most=8, snug=True)


def _draw_tunnel(drawing: Drawing, frame: Frame, section: _Section) -> None:
    """A wall, with the opening through it."""
    face, roof, floor = frame.left + 62, frame.y(section.top_m), frame.y(section.intake.invert_level_m)
    drawing.shape(
        [(frame.left, frame.top), (face - 22, frame.top), (face, roof), (frame.left, roof)], _CONCRETE, _EDGE
    )
    bed = [(frame.left, floor), (face, floor), (face + 14, frame.bottom), (frame.left, frame.bottom)]
    drawing.shape(bed, _CONCRETE, _EDGE)
    middle = (roof + floor) / 2
    drawing.line([(face + 8, middle), (frame.left + 16, middle)], Pen(BLUE, 1.4))
    drawing.path(arrowhead((frame.left + 12, middle), (-1, 0)), fill=BLUE)
    drawing.line([(face, roof), (frame.right, roof)], Pen(GREY, 0.8, "2 2"))
    drawing.text((frame.right - 4, roof + 9), tr("Top: {level} m", level=section.top_m), "end")
    invert = tr("Invert: {level} m", level=section.intake.invert_level_m)
    drawing.text((frame.right - 4, max(floor + 9, roof + 23)), invert, "end")
    drawing.line(
        [(face, floor), (frame.right if floor > roof + 17 else face + 30, floor)], Pen(GREY, 0.8, "2 2")
    )


def _draw_shaft(drawing: Drawing, frame: Frame, section: _Section) -> None:
    """A shaft that opens upwards."""
    middle, lip = frame.left + 48, frame.y(section.top_m)
    for side in (-1, 1):
        outline = [
            (36, lip),
            (24, lip),
            (15, lip + 12),
            (15, frame.bottom),
            (27, frame.bottom),
            (27, lip + 14),
        ]
        drawing.shape([(middle + side * x, y) for x, y in outline], _CONCRETE, _EDGE)
    drawing.line([(middle, lip - 8), (middle, frame.bottom - 10)], Pen(BLUE, 1.4))
    drawing.path(arrowhead((middle, frame.bottom - 5), (0, 1)), fill=BLUE)
    drawing.line([(middle + 36, lip), (frame.right, lip)], Pen(GREY, 0.8, "2 2"))
    drawing.text((frame.right - 4, lip + 9), tr("Lip: {level} m", level=section.top_m), "end")


def _draw_submergences(drawing: Drawing, frame: Frame, section: _Section) -> list[Callout]:
    """An arrow for each method, the tallest first so that no level's line crosses another's arrow."""
    callouts, first = [], frame.left + 100
    gap = min(34, (frame.right - first) / len(section.submergences_m))
    for index, (method, depth_m) in enumerate(
        sorted(section.submergences_m.items(), key=lambda item: -item[1])
    ):
        x, level_m = first + index * gap, section.top_m + depth_m
        chosen = method == section.intake.method
        pen = Pen(ORANGE, 2) if chosen else Pen(INK, 0.8)
        drawing.line([(x, frame.y(section.top_m)), (x, frame.y(level_m) + 4)], pen)
        drawing.path(arrowhead((x, frame.y(level_m)), (0, -1)), fill=pen.colour)
        name = tr(FORMULAS[method]) if method in FORMULAS else tr("The agent's own study")
        detail = tr("{level} m, with S = {depth} m", level=level_m, depth=depth_m) + (
            f" ({tr('chosen')})" if chosen else ""
        )
        callouts.append(
            Callout(level_m, name, detail, Pen(pen.colour, 1.2 if chosen else 0.7, "5 3"), x - 7, chosen)
        )
    return callouts
