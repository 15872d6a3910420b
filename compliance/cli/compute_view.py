"""Computed values in the terminal: what changes, with its working, and last what is still open."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from compliance.cli.console import Screen
from compliance.cli.report_view import show_result, show_steps
from compliance.compute.values import Value
from compliance.engine.case import quantity
from compliance.engine.report import Result, Step
from compliance.language import tr


def show_values(values: Sequence[Value], failures: Sequence[Result], verbose: bool) -> None:
    screen = Screen()
    for subject, settled in groupby(
        (v for v in values if v.status != "unsettled"), lambda value: value.subject
    ):
        screen.say(subject, "bold")
        shown: set[Step] = set()  # a value's working repeats that of the values it follows
        for value in settled:
            changed = value.status == "computed"
            remark = tr("was {value}", value=quantity(value.declared)) if changed else tr("kept")
            remark = tr("new") if value.declared is None else remark
            text = f"{value.parameter}: {quantity(value.value, value.unit)} ({remark})"
            screen.say(text, "good" if changed else "", indent=2)
            if changed or verbose:
                screen.say(" ".join(filter(None, (value.message, value.reference))), indent=4)
                show_steps(screen, [step for step in value.steps if step not in shown])
                shown.update(value.steps)
        screen.say()
    if unsettled := [value for value in values if value.status == "unsettled"]:
        screen.say(tr("What the evidence cannot settle"), "doubt")
        for value in unsettled:
            screen.say(
                f"{value.subject}, {value.parameter}. {value.message} {value.remedy}", indent=2, label="- "
            )
        screen.say()
    if failures:
        screen.say(tr("What still fails with these values"), "bad")
        for failure in failures:
            show_result(screen, failure, verbose)
        screen.say()
    counts = Counter(value.status for value in values)
    summary = tr(
        "Computed: {computed}. Kept: {kept}. Unsettled: {unsettled}.",
        **{status: counts[status] for status in ("computed", "kept", "unsettled")},
    )
    screen.say(summary, "bold")
