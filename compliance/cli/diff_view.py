"""A comparison on the screen and as JSON."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from compliance.cli.console import Screen
from compliance.core.dates import one_or_twelve
from compliance.diff.values import Change, Comparison, is_monthly
from compliance.language import later, listed, month_names, number, tr
from compliance.model.base import unit_shown

_TITLES = {
    "declared": later("Declared values that differ"),
    "asset": later("Assets on one side only"),
    "evidence": later("Evidence and other data that differ"),
}


def comparison_data(comparison: Comparison) -> dict[str, object]:
    return {
        "format": 1,
        "planning_model": comparison.planning_model,
        "differences": [_change_data(change) for change in comparison.differences],
        "not_compared": [_change_data(change) for change in comparison.not_compared],
        "pairs": [{"old": old, "new": new} for old, new in comparison.pairs],
    }


def _change_data(change: Change) -> dict[str, object]:
    names = ("key", "change", "old", "new", "unit", "old_source", "new_source", "details")
    return {"subject": change.owner and change.owner.id} | {name: getattr(change, name) for name in names}


def show_comparison(comparison: Comparison, old: str, new: str) -> None:
    screen, model = Screen(), comparison.planning_model
    names = (tr("Declaration"), tr("Planning model")) if model else (tr("Old"), tr("New"))
    for name, path in zip(names, (new, old) if model == "old" else (old, new), strict=True):
        screen.say(path, label=f"{name}: ")
    if comparison.pairs:
        pairs = (" = ".join(pair[:: -1 if model == "old" else 1]) for pair in comparison.pairs)
        screen.say(listed(pairs, 30), label=tr("Compared: "))
    for group, changes in groupby(comparison.differences, key=lambda change: change.group):
        screen.say()
        screen.say(tr(_TITLES[group]), "bold")
        for subject, own in groupby(changes, key=_subject):
            _show_subject(screen, subject, list(own), model)
    ours = "added" if model == "old" else "removed"
    for title, is_ours in ((tr("Only in the declaration"), True), (tr("Only in the model"), False)):
        if lone := [change for change in comparison.not_compared if (change.change == ours) == is_ours]:
            screen.say()
            screen.say(tr("{title} (not compared)", title=title), "bold")
            _show_lone(screen, lone)
    screen.say()
    count = len(comparison.differences)
    if count:
        screen.say(tr("Differences: {count}.", count=count), "bad")
    else:
        screen.say(tr("No departures in what both hold.") if model else tr("No differences."), "good")


def _subject(change: Change) -> str:
    return f"{tr(change.owner.noun)} {change.owner.id}" if change.owner else tr("Submission")


def _show_subject(screen: Screen, subject: str, changes: Sequence[Change], model: str | None) -> None:
    if changes[0].key is None:
        for change in changes:
            fate = tr("added") if change.change == "added" else tr("removed")
            screen.say(f"{subject}: {tr('not in the model') if model else fate}", indent=2)
        return
    screen.say(subject, indent=2)
    for change in changes:
        ours = change.old_source if model == "new" else change.new_source
        source = ours or (None if model else tr("was at {place}", place=change.old_source))
        screen.say(f"{change.label} ({source})" if source else change.label, indent=4)
        for line in change.details or _figures(change, model):
            screen.say(line, indent=6)


def _figures(change: Change, model: str | None) -> list[str]:
    def line(old: Any, new: Any) -> str:
        before, after = _shown(old, change), _shown(new, change)
        if not model:
            return f"{before} → {after}"
        ours, theirs = (after, before) if model == "old" else (before, after)
        return tr("declared {ours}; model {theirs}", ours=ours, theirs=theirs)

    if not all(is_monthly(change.key or "", side) for side in (change.old, change.new)):
        return [line(change.old, change.new)]
    months: dict[tuple[float, float], list[str]] = {}
    for month in change.months or range(12):
        if change.old[month] != change.new[month]:
            months.setdefault((change.old[month], change.new[month]), []).append(month_names()[month])
    return [
        f"{', '.join(names) if len(names) < 12 else tr('Every month')}: {line(*pair)}"
        for pair, names in months.items()
    ]


def _shown(value: Any, change: Change) -> str:
    if value is None:
        return tr("nothing")
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, list) and is_monthly(change.key or "", value):
        value = one_or_twelve(value)
    items = value if isinstance(value, list) else [value]
    text = "; ".join(number(item, 9) if isinstance(item, float) else str(item) for item in items)
    return f"{text} {unit_shown(change.unit)}".strip()


def _show_lone(screen: Screen, changes: Sequence[Change]) -> None:
    """A line for each asset with the names of its values, then a line for each kind of whole asset."""
    values: dict[str, dict[str, None]] = {}
    assets: dict[str, list[str]] = {}
    for change in changes:
        if change.key:
            values.setdefault(_subject(change), {})[_heading(change)] = None
        elif change.owner:
            assets.setdefault(tr(change.owner.noun), []).append(change.owner.id)
    for subject, labels in values.items():
        screen.say(subject, indent=2)
        screen.say("; ".join(labels), "dim", indent=4)
    for noun, ids in assets.items():
        screen.say(f"{noun}: {listed(ids, 12)}", indent=2)


def _heading(change: Change) -> str:
    """A block such as the intakes goes by its own name, not by each of its values."""
    first, dot, _ = (change.key or "").partition(".")
    return change.owner.label(first) if change.owner and dot and first != "declared" else change.label
