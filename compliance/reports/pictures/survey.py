"""The survey curve, with the three declared levels and the volumes between them."""

from functools import partial

from compliance.engine.figures import quantity
from compliance.hydraulics.curve import Curve
from compliance.language import tr
from compliance.model import Reservoir
from compliance.reports.axes import Frame, across_axis, number_axis
from compliance.reports.charts import draw_line
from compliance.reports.drawing import (
    BLUE,
    GREY,
    INK,
    RED,
    Drawing,
    Pen,
    Picture,
    circle,
    picture,
    text_width,
)
from compliance.reports.pictures.callouts import NUMBERS_MARGIN, Callout, draw_callouts

_FLOOR, _LOWEST, _TECHNICAL, _HIGHEST = (
    "",
    "min_physical_level_m",
    "min_technical_level_m",
    "max_physical_level_m",
)
# Each volume, the levels that bound it, and its fill. The last spans two others, and has none.
_BANDS = (
    ("dead_volume_hm3", _FLOOR, _LOWEST, "#c9ced5"),
    ("min_technical_volume_hm3", _LOWEST, _TECHNICAL, "#f5cf9c"),
    ("useful_volume_hm3", _TECHNICAL, _HIGHEST, "#c3dcf1"),
    ("max_technical_volume_hm3", _LOWEST, _HIGHEST, "none"),
)
_ROW = 17


def draw_survey(reservoir: Reservoir) -> Picture | None:
    if reservoir.bathymetry is None:
        return None
    rows = reservoir.bathymetry.frame
    curve = Curve(rows["level_m"].to_numpy(), rows["volume_hm3"].to_numpy())
    caption = tr(
        "The levels are the declared ones. The volumes are those that the survey gives between them."
    )
    if reservoir.restriction:
        caption += f" {tr('The restriction is as the agent states it.')}"
    if reservoir.surveyed_on:
        caption += f" {reservoir.label('surveyed_on')}: {reservoir.surveyed_on}."
    return picture(tr("Survey curve, levels and volumes"), caption, partial(_draw, reservoir, curve))


def _draw(reservoir: Reservoir, curve: Curve, drawing: Drawing) -> float:
    declared = reservoir.declared
    levels = {key: z for key in (_LOWEST, _TECHNICAL, _HIGHEST) if (z := getattr(declared, key)) is not None}
    volumes = {_FLOOR: 0.0} | {key: curve.at(z) for key, z in levels.items() if curve.covers(z)}
    frame = Frame(
        drawing,
        partial(across_axis, 0, float(curve.y[-1])),
        number_axis(float(curve.x[0]), float(curve.x[-1])),
        height=160,
        margin=NUMBERS_MARGIN if drawing.narrow else 190,
    )
    below = frame.draw(drawing, tr("Volume from the floor (hm³)"), tr("Level (m)"))

    for key, lower, upper, fill in _BANDS:
        if lower in volumes and upper in volumes and volumes[lower] <= volumes[upper]:
            low_hm3, high_hm3 = volumes[lower], volumes[upper]
            _fill_under(drawing, frame, curve.inverse(), low_hm3, high_hm3, fill)
            label = f"{declared.label(key)}: {quantity(high_hm3 - low_hm3, 'hm3')}"
            below = _draw_span(drawing, frame.x(low_hm3), frame.x(high_hm3), below, label, fill)
    draw_line(drawing, frame, curve.y, curve.x, Pen(BLUE, 1.8))
    if len(curve.x) <= 40:
        drawing.path("".join(circle(point, 2) for point in frame.points(curve.y, curve.x)), fill=BLUE)

    named = [(declared.label(key), level_m, Pen(INK, 0.8, "5 3")) for key, level_m in levels.items()]
    if restriction := reservoir.restriction:
        named.append((restriction.label("level_m"), restriction.level_m, Pen(RED, 1.3, "2 2")))
    callouts = []
    for name, level_m, pen in named:
        detail, start = quantity(level_m, "m"), frame.left if curve.covers(level_m) else None
        detail = detail if start else tr("{level}, outside the survey", level=detail)
        callouts.append(Callout(level_m, name, detail, pen, start))
    return draw_callouts(drawing, frame, callouts, below + 4)


def _fill_under(
    drawing: Drawing, frame: Frame, levels: Curve, low_hm3: float, high_hm3: float, fill: str
) -> None:
    low_hm3 = max(low_hm3, float(levels.x[0]))
    inner = levels.x[(levels.x > low_hm3) & (levels.x < high_hm3)]
    volumes = [low_hm3, *inner[:: len(inner) // 300 + 1], high_hm3]
    if fill != "none" and all(map(levels.covers, volumes)):
        top = frame.points(volumes, [levels.at(volume) for volume in volumes])
        drawing.shape([(top[0][0], frame.bottom), *top, (top[-1][0], frame.bottom)], fill)


def _draw_span(drawing: Drawing, left: float, right: float, top: float, label: str, fill: str) -> float:
    """A bar as long as its volume, with its label inside, beside or under it. Returns the first free y."""
    y, needed = top + 10, text_width(label) + 8
    drawing.box((left, y - 7), (max(right, left + 0.5), y + 7), fill, Pen(GREY, 0.6))
    if right - left > needed:
        drawing.text(((left + right) / 2, y), label, "middle")
    elif drawing.width - right > needed:
        drawing.text((right + 5, y), label)
    elif left > needed:
        drawing.text((left - 5, y), label, "end")
    else:
        drawing.text((max(0, min(left, drawing.width - needed)), y + _ROW - 2), label)
        return top + 2 * _ROW
    return top + _ROW
