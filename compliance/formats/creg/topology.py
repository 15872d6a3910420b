"""Formato 2: where each element's water comes from, where it goes, and where it spills."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from compliance.formats.creg.form import Cell, CregForm, FormColumn, Gap, asking, names_in
from compliance.language import listed, tr
from compliance.model import Asset, Plant, Reservoir, Submission
from compliance.model.links import members_of
from compliance.simulator.routing import Routes

_CLASSES = {"reservoirs": "E", "plants": "P", "conduits": "AD", "pumps": "B", "withdrawals": "OU"}
_GROUPS = ("APORTES (Punto de Entrada)", "(Punto de Salida)", "VERTIMIENTOS")
_KINDS = ("Río", "Embalse", "Planta", "Otro")
_KIND_OF = {"rivers": "Río", "minor_series": "Río", "reservoirs": "Embalse", "plants": "Planta"}

Neighbours = Sequence[tuple[str, Cell]]  # each with its kind


def topology(submission: Submission) -> CregForm:
    """Another agent's assets have no row, but are named in the rows of their neighbours."""
    names, routes, rows = names_in(submission), Routes(submission), []
    entries, exits = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
    for source, target in _courses(submission):
        entries[target].append(source)
        exits[source].append(target)
    for asset in submission.assets:
        if spill := _spill(asset, routes):
            entries[spill].append(asset.id)

    def named(ids: Sequence[str | None]) -> Neighbours:
        assets = (submission.get(Asset, id) for id in dict.fromkeys(ids) if id)
        return [(_KIND_OF.get(asset.block, "Otro"), names[asset.id]) for asset in assets]

    aggregates = [r for r in submission.reservoirs if r.aggregate_of]
    grouped = {id for r in aggregates for id in (r.id, *members_of(r, submission))}
    for asset in submission.assets:
        if asset.owner or asset.block not in _CLASSES:
            continue
        spill = _spill(asset, routes)
        sides = [named(entries[asset.id]), named(exits[asset.id]), named([spill])]
        if asset.id not in grouped:  # else its links may be those of its aggregate, or of its members
            sides = [side or gap for side, gap in zip(sides, _gaps(asset), strict=True)]
        seepage: Neighbours = []
        if isinstance(asset, Reservoir) and asset.declared.seepage_m3s:
            seepage = [("Otro", f"Filtraciones de {names[asset.id]}")]
        rows += _rows(_CLASSES[asset.block], names[asset.id], sides[0], [*sides[1], *seepage], sides[2])
        for _, name in seepage:
            rows += _rows("F", name, named([asset.id]), [], [])

    columns = [FormColumn("Clase", group="ELEMENTO"), FormColumn("Nombre", group="ELEMENTO")]
    columns += [FormColumn(kind, group=group) for group in _GROUPS for kind in _KINDS]
    notes = [
        tr(
            "{name} is the aggregate of {members}.",
            name=names[r.id],
            members=listed(map(names.get, r.aggregate_of), 99),
        )
        for r in aggregates
    ]
    return CregForm(2, "Topología de Plantas Hidráulicas", columns, rows, notes)


def _courses(submission: Submission) -> Iterator[tuple[str, str]]:
    """Every link but the spills, in the water's direction."""
    for asset in submission.assets:
        keys = dict(asset)
        yield from ((keys[key], asset.id) for key in ("draws_from", "from_") if keys.get(key))
        yield from (
            (asset.id, keys[key])
            for key in ("flows_to", "discharges_to", "to", "returns_to")
            if keys.get(key)
        )


def _spill(asset: Asset, routes: Routes) -> str | None:
    """A plant on a reservoir shows the reservoir's spill only if it names one itself."""
    if isinstance(asset, Plant) and asset.draws_from and not asset.spills_to:
        return None
    return routes.spill(asset.id)


def _gaps(asset: Asset) -> list[Neighbours]:
    """What to ask for on each side, if that side is empty."""
    entry = [("Río", Gap(tr("Link a river to it, with flows_to."), asset.id))]
    if isinstance(asset, Reservoir):
        return [entry, [], [("Río", asking(asset, "spills_to"))]]
    if isinstance(asset, Plant):
        return [entry, [("Río", asking(asset, "discharges_to"))], []]
    returns = any(getattr(dict(asset)["declared"], "return_factor_pct", None) or ())
    return [[], [("Río", asking(asset, "returns_to"))] if returns else [], []]


def _rows(kind: str, name: Cell, *sides: Neighbours) -> list[list[Cell]]:
    """As many as it takes for no cell to hold two elements."""
    columns = [[cell for its, cell in side if its == wanted] for side in sides for wanted in _KINDS]
    return [[kind, name, *cells] for cells in list(zip_longest(*columns)) or [(None,) * len(columns)]]
