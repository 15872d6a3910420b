"""The guide curves and the flood space over the year."""

from compliance.core.chart import Band, Chart, Guide, Series
from compliance.engine.figures import quantity
from compliance.language import month_names, tr
from compliance.model import Reservoir
from compliance.reports.charts import draw_chart
from compliance.reports.drawing import Picture


def draw_guide_curves(reservoir: Reservoir) -> Picture | None:
    declared, months = reservoir.declared, month_names()
    series = [
        Series(declared.label(key), months, curve_hm3, "step")
        for key in ("max_guide_curve_hm3", "min_guide_curve_hm3")
        if (curve_hm3 := getattr(declared, key))
    ]
    caption = tr("As declared. Volumes count from the minimum physical level.")
    bands = []
    flood_hm3, full_hm3 = declared.flood_volume_hm3, declared.max_technical_volume_hm3
    if flood_hm3 and any(flood_hm3):
        label = declared.label("flood_volume_hm3")
        if full_hm3 is None:
            series.append(Series(label, months, flood_hm3, "bars"))
        else:
            bands.append(Band(label, months, [full_hm3 - space for space in flood_hm3], [full_hm3] * 12))
            caption += f" {tr('The shaded space is kept empty for floods.')}"
    guides = [
        Guide(f"{declared.label(key)}: {quantity(volume_hm3, 'hm3')}", volume_hm3)
        for key in ("max_technical_volume_hm3", "min_technical_volume_hm3")
        if (volume_hm3 := getattr(declared, key)) is not None
    ]
    if not series and not bands:
        return None
    return draw_chart(
        Chart(tr("Guide curves and flood space"), "", tr("hm³"), series, guides, bands, caption)
    )
