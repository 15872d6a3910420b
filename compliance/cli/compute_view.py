"""Computed values in the terminal: first what changes, then what is still open."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from compliance.cli.console import Screen
from compliance.cli.report_view import show_fault, show_steps
from compliance.compute.values import Value
from compliance.engine.figures import quantity
from compliance.engine.report import Result, Step
from compliance.language import tr
from compliance.reports.faults import faults


def show_values(values: Sequence[Value], failures: Sequence[Result], verbose: bool) -> None:
    screen = Screen()
    changed = [value for value in values if value.status == "computed"]
    screen.say(tr("What changes") if changed else tr("Nothing changes."), "bold")
    _show(screen, changed, verbose)
    if unsettled := [value for value in values if value.status == "unsettled"]:
        screen.say(tr("What the evidence cannot settle"), "doubt")
        for value in unsettled:
            screen.say(
                f"{value.subject}, {value.parameter}. {value.message} {value.remedy}", indent=2, label="- "
            )
        screen.say()
    if failures:
        screen.say(tr("What still fails with these values"), "bad")
        for fault in faults(failures):
            show_fault(screen, fault, verbose)
        screen.say()
    if verbose and (kept := [value for value in values if value.status == "kept"]):
        screen.say(tr("What is kept"), "bold")
        _show(screen, kept, verbose)
    counts = Counter(value.status for value in values)
    summary = tr(
        "Computed: {computed}. Kept: {kept}. Unsettled: {unsettled}.",
        **{status: counts[status] for status in ("computed", "kept", "unsettled")},
    )
    screen.say(summary, "bold")
    if not verbose:
        screen.say(tr("Add --verbose for the working, and the values that are kept."), "dim")


def _show(screen: Screen, values: Sequence[Value], verbose: bool) -> None:
    for subject, own in groupby(values, lambda value: value.subject):
        screen.say(subject, "bold", indent=2)
        shown: set[Step] = set()  # a value's working repeats that of the values it follows
        for value in own:
            changed = value.status == "computed"
            remark = tr("was {value}", value=quantity(value.declared)) if changed else tr("kept")
            remark = tr("new") if value.declared is None else remark
            text = f"{value.parameter}: {quantity(value.value, value.unit)} ({remark})"
            screen.say(text, "good" if changed else "", indent=4)
            screen.say(" ".join(filter(None, (value.message, value.reference))), "dim", indent=6)
            if verbose:
                show_steps(screen, [step for step in value.steps if step not in shown], indent=6)
                shown.update(value.steps)
    screen.say()
