"""Checks across fields and assets: ids, links, loops, and claims that contradict each other."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from difflib import get_close_matches
from graphlib import CycleError, TopologicalSorter

from compliance.language import fold, label_of, listed, tr
from compliance.model.base import Asset, Link, Node
from compliance.model.plant import Chain, Metered, Plant, Unit
from compliance.model.reservoir import Intake, Reservoir
from compliance.model.submission import Submission
from compliance.model.waterways import River
from compliance.problems import Problem, nearest

_NOT_FOR_AGGREGATES = ("bathymetry", "spill_level_m", "intakes", "flood_levels_m", "daily_volumes")
_LEVELS = ("min_physical_level_m", "min_technical_level_m", "max_physical_level_m")


def link_problems(
    submission: Submission, unread_ids: Collection[str] = (), nameless: Collection[str] = ()
) -> Iterator[Problem]:
    """Links may still name `unread_ids`, with faults of their own, or any id in the blocks `nameless`."""
    yield from _repeated_ids(submission.assets)
    yield from _dangling(submission, unread_ids, nameless)
    yield from _loops(submission)
    for reservoir in submission.reservoirs:
        yield from _repeated_ids(reservoir.intakes)
        yield from _aggregate(reservoir, submission)
        yield from _either(reservoir, "seepage", "seepage_curve")
        for intake in reservoir.intakes:
            yield from _intake(intake, reservoir, submission, unread_ids)
    for plant in submission.plants:
        yield from _repeated_ids(plant.units)
        yield from _either(plant, "tailwater_level_m", "tailwater_curve")
    for series in submission.minor_series:
        yield from _either(series, "flows", "monthly_mean_m3s")
    yield from _chains(submission)
    yield from _meter_codes(submission)
    for metered in (*submission.plants, *submission.chains):
        yield from _outages(metered, submission, unread_ids)


def plants_of(metered: Metered, submission: Submission) -> list[Plant]:
    """A chain's plants, or the plant itself."""
    ids = metered.plants if isinstance(metered, Chain) else [metered.id]
    return [plant for id in ids if (plant := submission.find(Plant, id))]


def unit_names(plants: Sequence[Plant]) -> dict[str, list[Unit]]:
    """Each name by which an outage may call on units: plant.unit, a whole plant, or an unrepeated unit id."""
    counts = Counter(unit.id for plant in plants for unit in plant.units)
    names = {unit.id: [unit] for plant in plants for unit in plant.units if counts[unit.id] == 1}
    names |= {f"{plant.id}.{unit.id}": [unit] for plant in plants for unit in plant.units}
    return {plant.id: list(plant.units) for plant in plants} | names


def members_of(reservoir: Reservoir, submission: Submission) -> list[str]:
    """The ids that an aggregate holds at any depth. One reached twice is listed twice."""
    found = list(reservoir.aggregate_of)
    opened = {reservoir.id}
    for id in found:
        if id not in opened and (member := submission.find(Reservoir, id)):
            opened.add(id)
            found += member.aggregate_of
    return found


def _repeated(values: Iterable[str]) -> list[str]:
    return [value for value, count in Counter(values).items() if count > 1]


def _repeated_ids(nodes: Iterable[Node]) -> Iterator[Problem]:
    seen: dict[str, Node] = {}
    for node in nodes:
        id = dict(node)["id"]
        if seen.setdefault(id, node) is not node:
            message = tr(
                "The id {id} is already used at {place}. Give each its own.", id=id, place=seen[id].where()
            )
            yield Problem(node.where("id"), message)


def _links(submission: Submission) -> Iterator[tuple[str, Node, str, Link]]:
    """Each id that a link names, with the block and the field that name it."""
    for node in (*submission.assets, *(intake for each in submission.reservoirs for intake in each.intakes)):
        for name, value in node:
            if value and (link := node.mark(name, Link)):
                for id in value if isinstance(value, tuple) else [value]:
                    yield id, node, name, link


def _dangling(
    submission: Submission, unread_ids: Collection[str], nameless: Collection[str]
) -> Iterator[Problem]:
    """One problem for each unknown id, however many links have it."""
    unknown: dict[str, list[tuple[Node, str, Link]]] = {}
    for id, node, name, link in _links(submission):
        target = submission.find(Asset, id)
        may_be_unread = id in unread_ids or set(link.blocks) & set(nameless)
        if not may_be_unread and (target is None or target.block not in link.blocks):
            unknown.setdefault(id, []).append((node, name, link))
    for id, ((node, name, link), *others) in unknown.items():
        place, valid = node.where(name), [each.id for each in submission.assets if each.block in link.blocks]
        blocks = listed(label_of(block) or block for block in link.blocks)
        words = [
            "" if getattr(place, "label", "") else f"{name.rstrip('_')}:",
            tr("There is no {id} among {blocks}.", id=id, blocks=blocks),
            nearest(id, valid) or tr("Add it there."),
            tr("It is also named at {places}.", places=listed(n.where(k) for n, k, _ in others))
            if others
            else "",
        ]
        yield Problem(place, " ".join(filter(None, words)))


def _loops(submission: Submission) -> Iterator[Problem]:
    """Pumps and returns may go upstream. Nothing else may."""
    places: dict[tuple[str, str], str] = {}
    for asset in submission.assets:
        for name in ("spills_to", "discharges_to", "flows_to"):
            if target := getattr(asset, name, None):
                places[asset.id, target] = asset.where(name)
    places |= {(p.draws_from, p.id): p.where("draws_from") for p in submission.plants if p.draws_from}
    places |= {(conduit.from_, conduit.to): conduit.where("to") for conduit in submission.conduits}
    for link, problem in _returns_to_own_river(submission, list(places)):
        places.pop(link, None)
        yield problem
    for _ in range(20):
        sorter: TopologicalSorter[str] = TopologicalSorter()
        for upstream, downstream in places:
            sorter.add(downstream, upstream)
        try:
            return sorter.prepare()
        except CycleError as error:
            loop = error.args[1]
            message = tr(
                "Water flows in a loop: {loop}. Correct a link, or make it a pump.", loop=" -> ".join(loop)
            )
            yield Problem(places.pop((loop[-2], loop[-1])), message)


def _returns_to_own_river(
    submission: Submission, links: list[tuple[str, str]]
) -> Iterator[tuple[tuple[str, str], Problem]]:
    """The usual loop, and no slip: a real plant does return its water to the river that feeds it."""
    if not any(submission.find(River, downstream) for _, downstream in links):
        return
    below = _next_downstream(submission, links)
    for asset in (*submission.reservoirs, *submission.plants):
        for name in ("discharges_to", "spills_to"):
            river = submission.find(River, getattr(asset, name, None))
            if river and asset.id in _reached(river.id, below):
                message = tr(
                    "{river} feeds {asset}, so here it means the river above it. To return the water to "
                    "the river below, leave this blank. If the submission has a reservoir or plant further "
                    "down, write its id instead.",
                    river=river.id,
                    asset=asset.id,
                )
                yield (asset.id, river.id), Problem(asset.where(name), message)


def _next_downstream(submission: Submission, links: list[tuple[str, str]]) -> dict[str, list[str]]:
    """A mistyped id counts as the one that it is like, so that its mistake hides no other."""
    ids = [asset.id for asset in submission.assets]

    def meant(id: str) -> str:
        return id if submission.find(Asset, id) else next(iter(get_close_matches(id, ids, 1)), id)

    below = defaultdict(list)
    for upstream, downstream in links:
        below[meant(upstream)].append(meant(downstream))
    return below


def _reached(start: str, below: dict[str, list[str]]) -> set[str]:
    reached, waiting = set[str](), [start]
    while waiting:
        new = set(below.get(waiting.pop(), ())) - reached
        reached |= new
        waiting += new
    return reached


def _either(node: Node, one: str, other: str) -> Iterator[Problem]:
    if getattr(node, one) is not None and getattr(node, other) is not None:
        yield Problem(
            node.where(other),
            tr("Give {one} or {other}, not both.", one=label_of(one) or one, other=label_of(other) or other),
        )


def _aggregate(reservoir: Reservoir, submission: Submission) -> Iterator[Problem]:
    if not reservoir.aggregate_of:
        return
    if twice := _repeated([reservoir.id, *members_of(reservoir, submission)]):
        message = tr(
            "The aggregate counts {ids} twice, or holds itself. List each reservoir once.", ids=listed(twice)
        )
        yield Problem(reservoir.where("aggregate_of"), message)
    barred = ((reservoir, _NOT_FOR_AGGREGATES), (reservoir.declared, _LEVELS))
    given = {
        key: node.where(key) for node, keys in barred for key in keys if getattr(node, key) not in (None, ())
    }
    if given:
        keys = listed((label_of(key) or key for key in given), 8)
        message = tr("An aggregate has no {key}. Give it for the members, or remove aggregate_of.", key=keys)
        yield Problem(reservoir.where("aggregate_of") if len(given) > 1 else given.popitem()[1], message)


def _intake(
    intake: Intake, reservoir: Reservoir, submission: Submission, unread_ids: Collection[str]
) -> Iterator[Problem]:
    yield from _either(intake, "diameter_m", "height_m")
    yield from _either(intake, "diameter_m", "width_m")
    if intake.submergence_m is not None and intake.method != "own_study":
        yield Problem(intake.where("submergence_m"), tr("submergence_m counts only with method: own_study."))
    if intake.units and intake.plant is None:
        yield Problem(intake.where("units"), tr("Name the plant that these units belong to."))
    plant = submission.find(Plant, intake.plant)
    if plant is None or plant.id in unread_ids:
        return
    source = submission.find(Reservoir, plant.draws_from)
    if source and reservoir.id not in (source.id, *members_of(source, submission)):
        message = tr(
            "{plant} draws from {source}. Name a plant that this intake feeds.",
            plant=plant.id,
            source=source.id,
        )
        yield Problem(intake.where("plant"), message)
    yield from _unknown_units(intake, intake.units or (), [unit.id for unit in plant.units])


def _unknown_units(node: Node, named: Sequence[str], valid: Collection[str]) -> Iterator[Problem]:
    for id in named:
        if id not in valid:
            cure = nearest(id, valid) or tr("List it under the plant's units.")
            yield Problem(node.where("units"), f"{tr('There is no unit {id}.', id=id)} {cure}")


def _chains(submission: Submission) -> Iterator[Problem]:
    twice = set(_repeated(id for chain in submission.chains for id in chain.plants))
    for chain in submission.chains:
        if len(chain.plants) < 2:
            yield Problem(
                chain.where("plants"), tr("A chain needs two plants or more. Add them, or remove it.")
            )
        if shared := sorted(twice.intersection(chain.plants)):
            yield Problem(
                chain.where("plants"), tr("List {ids} once, in one chain only.", ids=listed(shared))
            )
        yield from _enficc_declared_twice(chain, submission)


def _enficc_declared_twice(chain: Chain, submission: Submission) -> Iterator[Problem]:
    for plant in plants_of(chain, submission):
        if None not in (chain.declared.enficc_kwh_per_day, plant.declared.enficc_kwh_per_day):
            message = tr(
                "The chain {chain} declares one ENFICC for all its plants. Remove that of {plant}, "
                "or the chain's.",
                chain=chain.id,
                plant=plant.id,
            )
            yield Problem(plant.where_declared("enficc_kwh_per_day"), message)


def meter_owners(submission: Submission) -> list[tuple[Metered, str]]:
    """Each plant and chain, with the id of whoever answers for its meter."""
    chain_ids = {id: chain.id for chain in submission.chains for id in chain.plants}
    return [(asset, chain_ids.get(asset.id, asset.id)) for asset in (*submission.plants, *submission.chains)]


def _meter_codes(submission: Submission) -> Iterator[Problem]:
    claimed: dict[str, str] = {}
    for asset, owner in meter_owners(submission):
        if asset.meter_code and (first := claimed.setdefault(fold(asset.meter_code), owner)) != owner:
            message = tr(
                "The meter {code} is also claimed by {other}. Correct the code, "
                "or put plants that share a meter in a chain.",
                code=asset.meter_code,
                other=first,
            )
            yield Problem(asset.where("meter_code"), message)


def _outages(metered: Metered, submission: Submission, unread_ids: Collection[str]) -> Iterator[Problem]:
    plants = plants_of(metered, submission)
    is_unread = {metered.id, *getattr(metered, "plants", ())} & set(unread_ids)
    has_twins = any(_repeated(unit.id for unit in plant.units) for plant in plants)  # a mistake of its own
    for outage in metered.outages:
        if not (is_unread or has_twins):
            yield from _unknown_units(outage, outage.units, unit_names(plants))
        if outage.end < outage.start:
            yield Problem(outage.where("end"), tr("The outage ends before it starts. Correct its dates."))
