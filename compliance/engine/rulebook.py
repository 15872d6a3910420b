"""The packs, the choice of rules, the tolerances and the parameters of a run."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from compliance.engine.packs import Pack, bundled_packs, packs_in, read_tolerances
from compliance.engine.report import Caveat
from compliance.engine.rule import Rule
from compliance.engine.tolerances import Tolerances, standard_tolerances
from compliance.language import number, tr
from compliance.problems import InputError, Problem, nearest


@dataclass(frozen=True)
class Rulebook:
    """It has a caveat for each departure from the standard run."""

    packs: tuple[Pack, ...]
    tolerances: Tolerances
    only: tuple[str, ...] = ()
    bind: tuple[str, ...] = ()
    changed_parameters: tuple[str, ...] = ()  # as "pack.name"
    caveats: tuple[Caveat, ...] = ()

    def rules(self) -> Iterator[tuple[Pack, Rule]]:
        for pack in self.packs:
            for rule in pack.rules:
                if not self.only or any(within(rule.id, prefix) for prefix in self.only):
                    yield pack, rule

    def find(self, id: str) -> tuple[Pack, Rule] | None:
        """A rule by its id, chosen or not."""
        return next(((pack, rule) for pack in self.packs for rule in pack.rules if rule.id == id), None)


def open_rulebook(
    only: Sequence[str] = (),
    rules: Path | None = None,
    tolerances: Path | Mapping[str, float] | None = None,
    bind: Sequence[str] = (),
) -> Rulebook:
    """`tolerances` may also change our own parameters, by their names or as "pack.name"."""
    bundled = {pack.id: pack for pack in bundled_packs()}
    own = packs_in(rules) if rules else ()
    packs = bundled | {pack.id: pack for pack in own}
    _check_prefixes(only, list(packs.values()))
    changes = {key: value for pack in own for key, value in pack.tolerances.items()}
    changes |= read_tolerances(tolerances) if isinstance(tolerances, Path) else tolerances or {}
    slack = {key: changes.pop(key) for key in Tolerances.model_fields if key in changes}
    standard = standard_tolerances()
    source = tolerances if isinstance(tolerances, Path) else rules or "--tolerances"
    parameters = _change_parameters(packs, changes, source)
    bound = _bind(packs, bind)
    changed = {key: value for key, value in slack.items() if value != getattr(standard, key)}
    caveats = (
        *_caveats_on_settings(only, changed, parameters),
        *_caveats_on_own_packs(own, bundled),
        *(_caveat_on_binding(packs[id]) for id in bound),
    )
    return Rulebook(
        tuple(packs.values()),
        standard.model_copy(update=slack),
        tuple(only),
        bound,
        tuple(parameters),
        caveats,
    )


def _caveats_on_settings(
    only: Sequence[str], tolerances: Mapping[str, float], parameters: Mapping[str, float]
) -> Iterator[Caveat]:
    """`tolerances` and `parameters` hold only those that were changed."""
    if only:
        message = tr(
            "Only these rules were run: {prefixes}. The verdict covers no others.", prefixes=", ".join(only)
        )
        yield Caveat(code="only", message=message)
    if tolerances:
        message = tr("The tolerances were changed: {changes}.", changes=_settings_text(tolerances))
        yield Caveat(code="changed_tolerances", message=message)
    if parameters:
        message = tr("These parameters were changed: {changes}.", changes=_settings_text(parameters))
        yield Caveat(code="changed_parameters", message=message)


def _caveats_on_own_packs(own: Sequence[Pack], bundled: Mapping[str, Pack]) -> Iterator[Caveat]:
    for pack in own:
        if pack.id in bundled and pack.sha256 != bundled[pack.id].sha256:
            message = tr("The pack {pack} was replaced with another of that name.", pack=pack.id)
            yield Caveat(code="replaced_pack", message=message)
        elif pack.id not in bundled and pack.manifest.binding:
            message = tr("The added pack {pack} counts towards the verdict.", pack=pack.id)
            yield Caveat(code="added_pack", message=message)


def _caveat_on_binding(pack: Pack) -> Caveat:
    if pack.can_fail:
        message = tr("The pack {pack} was made to count towards the verdict.", pack=pack.id)
    else:
        message = tr(
            "The pack {pack} was bound, but it can only warn, and a warning never changes the verdict. "
            "Only a rule of it that is not evaluated counts.",
            pack=pack.id,
        )
    return Caveat(code="bound_pack", message=message)


def within(id: str, prefix: str) -> bool:
    return f"{id}.".startswith(f"{prefix.rstrip('.')}.")


def _settings_text(settings: Mapping[str, float]) -> str:
    return "; ".join(f"{key} = {number(value, 9)}" for key, value in settings.items())


def _change_parameters(
    packs: dict[str, Pack], changes: Mapping[str, float], source: object
) -> dict[str, float]:
    """Sets these parameters in `packs`, and gives those that changed.

    Only parameters marked as ours can be set. To change a regulation's figure takes a new pack.
    """
    ours = [(pack.id, name) for pack in packs.values() for name, each in pack.parameters.items() if each.ours]
    changed, problems = {}, []
    for key, value in changes.items():
        if not (meant := [(id, name) for id, name in ours if key in (name, f"{id}.{name}")]):
            cure = nearest(key, [*Tolerances.model_fields, *(name for _, name in ours)])
            message = tr("{key} is neither a tolerance nor a parameter of ours.", key=key)
            problems.append(Problem(str(source), f"{message} {cure}"))
        for id, name in meant:
            if value != (old := packs[id].parameters[name]).value:
                new = {name: old.model_copy(update={"value": value})}
                packs[id] = replace(packs[id], parameters=packs[id].parameters | new)
                changed[f"{id}.{name}"] = value
    if problems:
        raise InputError(problems)
    return changed


def _bind(packs: dict[str, Pack], ids: Sequence[str]) -> tuple[str, ...]:
    """Make these advisory packs binding, and say which were."""
    for id in ids:
        if id not in packs:
            raise InputError.at("--bind", f"{tr('There is no pack {pack}.', pack=id)} {nearest(id, packs)}")
    bound = tuple(id for id, pack in packs.items() if id in ids and not pack.manifest.binding)
    for id in bound:
        packs[id] = replace(packs[id], manifest=packs[id].manifest.model_copy(update={"binding": True}))
    return bound


def _check_prefixes(only: Sequence[str], packs: Sequence[Pack]) -> None:
    segments = [rule.id.split(".") for pack in packs for rule in pack.rules]
    valid = dict.fromkeys(".".join(id[:length]) for length in range(1, 9) for id in segments)
    problems = []
    for prefix in only:
        if prefix.rstrip(".") not in valid:
            lacking_its_pack = [id for id in valid if id.endswith(f".{prefix}")]
            cure = nearest(next(iter(lacking_its_pack), prefix), lacking_its_pack or valid)
            problems.append(
                Problem(prefix, f"{tr('No rule id starts with {prefix}.', prefix=prefix)} {cure}")
            )
    if problems:
        raise InputError(problems)
