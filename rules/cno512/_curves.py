"""Annexes 4, 5 and 6 treat their monthly curves alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from compliance import Case, Outcome, Reservoir, tr
from compliance.kit import counterpart, months_where, quantity, typeable

from ._history import earlier, is_new_text
from ._signs import usable_limit
from ._small_volumes import is_token


@dataclass(frozen=True)
class MonthlyCurve:
    name: str  # its key under `studies` and `licence_requires`
    purpose: str  # the reservoir's flag that obliges it

    def declared(self, reservoir: Reservoir) -> tuple[float, ...] | None:
        values: tuple[float, ...] | None = getattr(reservoir.declared, f"{self.name}_hm3")
        return values

    def is_obliged(self, reservoir: Reservoir) -> bool:
        return bool(getattr(reservoir, self.purpose)) or self.name in reservoir.licence_requires

    def skip_unless_due(self, reservoir: Reservoir, case: Case) -> None:
        if self.declared(reservoir) is None and not self.is_obliged(reservoir):
            case.not_applicable(tr("It is not declared, and nothing stated obliges it."))

    def obligation(self, reservoir: Reservoir, case: Case) -> Outcome:
        if self.declared(reservoir) is not None:
            return case.passes(tr("It is declared."))
        if getattr(reservoir, self.purpose) is None and not self.is_obliged(reservoir):
            case.not_evaluated(
                tr("Missing: {label}.", label=reservoir.label(self.purpose)),
                tr("Answer yes or no in {key}.", key=self.purpose),
            )
        obliged = self._obliged_last_round(reservoir, case)
        if obliged is None:
            self.skip_unless_due(reservoir, case)
        cause = self.purpose if getattr(obliged or reservoir, self.purpose) else "licence_requires"
        return case.fails(
            tr("It is not declared, though {key} obliges it.", key=cause),
            tr("Declare {key} for each month.", key=f"{self.name}_hm3"),
            at=reservoir.where(cause),
        )

    def _obliged_last_round(self, reservoir: Reservoir, case: Case) -> Reservoir | None:
        """The same reservoir in the previous declaration, if it needed this curve then.

        None unless an auditor rejected the claim that it no longer needs one.
        """
        old = counterpart(reservoir, case.submission, case.previous) if case.previous else None
        if self.is_obliged(reservoir) or not (old and self.is_obliged(old)):
            return None
        label = reservoir.declared.label(f"{self.name}_hm3")
        stands = case.claim(
            "obligation_ended",
            tr("{label}: the agent states that nothing obliges it any longer.", label=label),
            facts=[(getattr(each, self.purpose), each.licence_requires) for each in (reservoir, old)],
            doubt=tr("It is not declared, though the previous declaration said that it is obliged."),
            remedy=tr("Declare it again, or have an auditor confirm that the obligation ended."),
            item=self.name,
            at=reservoir.where(self.purpose),
        )
        return None if stands else old

    def empty(self, reservoir: Reservoir, case: Case) -> Outcome | None:
        """A failure if the reservoir must have this curve, and every month is zero or next to zero."""
        most_hm3 = max(case.declared())
        if not self.is_obliged(reservoir) or not is_token(most_hm3, storage_hm3(reservoir), case):
            return None
        message = tr("It is zero in every month, though the reservoir must keep one.")
        if most_hm3:
            message = tr(
                "It is never over {volume}, though the reservoir must keep one. We count up to {share} % of "
                "the maximum technical volume as zero: our reading, not the regulation's.",
                volume=quantity(most_hm3, "hm3"),
                share=case.parameters["token_pct"],
            )
        return case.fails(message, tr("Declare the volumes that the study gives."))

    def is_slight(self, kept_hm3: float, reservoir: Reservoir, case: Case) -> bool:
        most_hm3 = storage_hm3(reservoir) * case.parameters["slight_pct"] / 100
        return self.is_obliged(reservoir) and kept_hm3 <= most_hm3

    def slight(self, kept_hm3: float, reservoir: Reservoir, case: Case) -> Outcome | None:
        """A warning if the reservoir must have this curve, and in no month does it hold back much."""
        if not self.is_slight(kept_hm3, reservoir, case):
            return None
        return case.warns(
            tr(
                "The reservoir must keep one, yet in no month does it take over {share} % of the maximum "
                "technical volume from generation.",
                share=case.parameters["slight_pct"],
            ),
            tr("Check it against the study."),
        )

    def study(self, reservoir: Reservoir, case: Case) -> Outcome:
        self.skip_unless_due(reservoir, case)
        case.source = reservoir.studies.where(self.name) or reservoir.where()
        study = case.need(lambda: getattr(reservoir.studies, self.name))
        return case.passes(tr("It rests on: {source}. The document itself was not read.", source=study))

    def unchanged(self, reservoir: Reservoir, case: Case) -> Outcome:
        old = earlier(reservoir, f"{self.name}_hm3", case)
        case.computed = before = self.declared(old) or ()
        change = tr("It is no longer declared.")
        if self.declared(reservoir) is not None:
            outcome = case.equals(before, tr("the previous declaration"), case.tolerances.volume)
            if outcome.status == "pass":
                return outcome
            change = outcome.message
        if is_new_text(getattr(reservoir.studies, self.name), getattr(old.studies, self.name), case):
            return case.passes(f"{change} {tr('There is a new study.')}")
        if self.declared(reservoir) is not None and _has_new_survey(reservoir, old, case):
            return case.passes(f"{change} {tr('There is a new survey.')}")
        return case.warns(
            f"{change} {tr('No new study or survey explains it.')}",
            tr(
                "Name the new study under studies, or keep the previous values: {value}.",
                value=quantity(before, "hm3", typeable),
            ),
        )


def _has_new_survey(reservoir: Reservoir, old: Reservoir, case: Case) -> bool:
    day, old_day = reservoir.surveyed_on, old.surveyed_on
    if day and old_day and old_day < day <= case.submission.declared_on:
        return True
    if not (reservoir.bathymetry and old.bathymetry):
        return False
    now, before = (
        table.frame[["level_m", "volume_hm3"]].round(6) for table in (reservoir.bathymetry, old.bathymetry)
    )
    return not now.equals(before)


def storage_hm3(reservoir: Reservoir) -> float:
    """What a curve's size is measured against."""
    return reservoir.declared.max_technical_volume_hm3 or reservoir.declared.useful_volume_hm3 or 0.0


def months_above(values_hm3: Sequence[float], limit_hm3: float, case: Case) -> str:
    return months_where(case.tolerances.volume.exceeds(value, limit_hm3) for value in values_hm3)


def months_below(values_hm3: Sequence[float], limits_hm3: Sequence[float], case: Case) -> str:
    return months_where(map(case.tolerances.volume.falls_short, values_hm3, limits_hm3))


def above_maximum(reservoir: Reservoir, case: Case) -> Outcome | None:
    """The failure of a guide curve that the reservoir cannot hold."""
    maximum_hm3 = usable_limit(case.need(lambda: reservoir.declared.max_technical_volume_hm3), case)
    if months := months_above(case.declared(), maximum_hm3, case):
        return case.fails(
            tr("It exceeds the maximum technical volume in {months}.", months=months),
            tr(
                "Declare at most {limit}, counted from the minimum physical level.",
                limit=quantity(maximum_hm3, "hm3", typeable),
            ),
        )
    return None
