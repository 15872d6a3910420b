"""What a reader of an ENFICC must be told: whose reading it is, and what was assumed for this submission."""

from collections import defaultdict
from collections.abc import Iterator

from compliance.language import later, listed, tr, with_labels
from compliance.model import Asset, Conduit, Plant, Pump, Reservoir, Withdrawal
from compliance.model.table import assumptions_in
from compliance.studies.enficc.layout import Layout
from compliance.studies.enficc.study import Study

OUR_READING = later(
    "This is our reading of Resolución CREG 071 de 2006, from a text that lacks its formulas. "
    "It is not CREG's program, and has not been compared with it."
)


def notes(study: Study) -> list[str]:
    layout, found = Layout(study.submission), defaultdict[str, dict[str, None]](dict)
    for id in study.plants:
        for remark in _on_the_answer(study, id):
            found[remark][id] = None
    with with_labels(study.submission.labels):
        for asset in (assets := list(layout.assets_deciding(study.plants))):
            for remark in (*_on_the_figures(asset), *_on_the_layout(asset, layout)):
                found[remark][asset.id] = None
    return [
        tr(OUR_READING),
        *assumptions_in(flows for asset in assets if (flows := getattr(asset, "flows", None))),
        tr("The resolution's minimum flows are left out, as are head, evaporation and the energy of pumps."),
        *(f"{remark}: {listed(ids, 12)}." for remark, ids in found.items()),
    ]


def _on_the_answer(study: Study, id: str) -> Iterator[str]:
    enficc = study.plants[id]
    if (study.declared_kwh_per_day(id) or 0) > enficc.base_kwh_per_day:
        yield tr("The declared ENFICC is above the base. Art. 35 then uses the base, save under a guarantee")
    if enficc.base_kwh_per_day == enficc.most_kwh_per_day:
        yield tr("The turbines set the base, and more water would not raise it")
    elif not enficc.base_kwh_per_day:
        yield tr(
            "The base is zero, as even with the turbines shut some month has no water to spare, "
            "or ends under a minimum guide curve"
        )
    elif enficc.critical_year == min(enficc.years) and any(enficc.reservoirs(enficc.critical_year)):
        yield tr("The first year sets the base, so it may depend on starting half full")


def _on_the_figures(asset: Asset) -> Iterator[str]:
    stated = {key for key, value in getattr(asset, "declared", ()) if value is not None}
    if isinstance(asset, Plant) and asset.declared.net_capacity_mw:
        if "ihf_pct" not in stated:
            yield tr("With no declared IHF, that of the hours of availability is used")
        if "generation_arc_m3s" not in stated:
            yield tr(
                "With no declared generation arc, the capacity and any penstock flows limit the turbines"
            )
    if isinstance(asset, Conduit | Pump) and not stated:
        yield tr("With no declared arc, the design or nameplate flow is used")
    if (
        isinstance(asset, Reservoir)
        and (asset.seepage or asset.seepage_curve)
        and "seepage_m3s" not in stated
    ):
        yield tr("Only declared.seepage_m3s counts as seepage, and it is not given")


def _on_the_layout(asset: Asset, layout: Layout) -> Iterator[str]:
    if any(asset is link for link, _ in layout.cut):
        yield (
            tr("A return to above an earlier plant is counted as if the whole demand were served")
            if isinstance(asset, Withdrawal)
            else tr("A pump that lifts water back above an earlier plant is left out")
        )
    if not isinstance(asset, Reservoir) or not (site := layout.sites.get(asset.id)):
        return
    outlets = {to for offtake, to in site.offtakes if not isinstance(offtake, Withdrawal)}
    if len(site.plants) > 1:
        yield tr("Plants on one reservoir share its water in proportion to what each can turbine")
    if not site.plants and not outlets:
        yield tr("A reservoir with no plant, conduit or pump regulates nothing, as it only spills when full")
    if outlets - set(layout.stages[layout.stage_of[asset.id]]):
        yield tr(
            "A conduit or a pump that leads away from a reservoir's first plant carries only its surplus"
        )
