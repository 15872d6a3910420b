"""What a reader of an ENFICC must be told: whose reading it is, and what was assumed for this submission."""

from collections.abc import Iterator, Sequence

from compliance.core.notes import Notes
from compliance.language import later, tr, with_labels
from compliance.model import Asset, Conduit, Plant, Pump, Reservoir, Submission, Withdrawal
from compliance.model.table import assumptions_in
from compliance.studies.enficc import filed
from compliance.studies.enficc.cascade import layout_of
from compliance.studies.enficc.layout import CascadeLayout
from compliance.studies.enficc.result import Enficc
from compliance.studies.enficc.study import Study

OUR_READING = later(
    "The method is this tool's reading of Resolución CREG 071 de 2006, from a text that lacks its formulas. "
    "It is not CREG's program."
)


def notes(study: Study) -> list[str]:
    layout, found = layout_of(study.submission), Notes()
    assets = list(layout.assets_deciding(study.balanced))
    with with_labels(study.submission.labels):
        for remark, id in _remarks(study, assets, layout):
            found.add(remark, id)
    return [
        tr(OUR_READING),
        *assumptions_in(flows for asset in assets if (flows := getattr(asset, "flows", None))),
        tr("The resolution's minimum flows are left out, as are head, evaporation and the energy of pumps."),
        *found.as_lists(12),
    ]


def _remarks(study: Study, assets: Sequence[Asset], layout: CascadeLayout) -> Iterator[tuple[str, str]]:
    """Each with the id that it holds for."""
    submission = study.submission
    for id in (*study.plants, *study.chains):
        yield from ((remark, id) for remark in _on_the_resource(study, id))
    for id, enficc in study.balanced.items():
        yield from ((remark, id) for remark in _on_the_answer(enficc))
    for result in study.unsupported:
        yield tr("No evidence supports “{parameter}”", parameter=result.parameter), result.subject
    for asset in assets:
        remarks = (*_on_the_figures(asset), *_on_the_forms(asset, submission), *_on_the_layout(asset, layout))
        yield from ((remark, asset.id) for remark in remarks)
    for arc in (*submission.conduits, *submission.pumps):
        if filed.is_retired(arc, submission.declared_on):
            yield tr("It left service before the declaration, and carries nothing"), arc.id


def _on_the_resource(study: Study, id: str) -> Iterator[str]:
    resource = study.resource(id)
    if id in study.replaced:
        yield tr("The declared ENFICC is more than art. 35 allows, so the base is used")
    elif study.firm_kwh_per_day(id) > resource.base_kwh_per_day:
        yield tr(
            "The declared ENFICC is above the base, as art. 35 allows only an older plant, with a guarantee"
        )
    if not resource.rests_on_flows:
        yield tr("Not centrally dispatched, so ENFICC is capacity × availability × 24 h")


def _on_the_forms(asset: Asset, submission: Submission) -> Iterator[str]:
    if isinstance(asset, Conduit | Pump) and filed.is_future(asset, submission.declared_on):
        yield tr("It is counted, though it enters service after the declaration")
    if isinstance(asset, Withdrawal) and filed.demand_m3s(asset) != asset.declared.demand_m3s:
        yield tr("The demand is scaled up to that of its highest year")


def _on_the_answer(enficc: Enficc) -> Iterator[str]:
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
    if isinstance(asset, Plant) and asset.declared.net_capacity_mw and asset.centrally_dispatched:
        if "ihf_pct" not in stated:
            yield tr("With no declared IHF, that of the plant's hours or age is used")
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


def _on_the_layout(asset: Asset, layout: CascadeLayout) -> Iterator[str]:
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
