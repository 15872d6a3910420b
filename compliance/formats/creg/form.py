"""A form as data. Its title and headings are the resolution's, and so are always in Spanish."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from compliance.core.rounding import half_up
from compliance.language import tr
from compliance.model import Asset, Submission


@dataclass(frozen=True)
class Gap:
    """A cell that the submission cannot fill, and the cure."""

    remedy: str
    subject: str = ""


Cell = str | float | date | Gap | None  # None where there is nothing to say


@dataclass(frozen=True)
class FormColumn:
    heading: str
    decimals: int | None = None  # None for text and dates
    group: str = ""  # a heading over several columns
    marks_thousands: bool = False


@dataclass(frozen=True)
class CregForm:
    number: int
    title: str
    columns: Sequence[FormColumn]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()  # what was assumed
    annex: int = 5  # the forms of Anexo 5 have a sheet each, and the tables of another annex share one

    @property
    def sheet(self) -> str:
        return f"Formato {self.number}" if self.annex == 5 else f"Anexo {self.annex}"


def names_in(submission: Submission) -> dict[str, str]:
    """What the forms call each asset: its name, with its id if another of its kind has that name too."""
    counts = Counter((asset.block, asset.name) for asset in submission.assets)
    return {
        a.id: f"{a.name} ({a.id})" if a.name and counts[a.block, a.name] > 1 else a.name or a.id
        for a in submission.assets
    }


def asking(asset: Asset, key: str) -> Gap:
    return Gap(tr("Give {key}.", key=key), asset.id)


def figure(asset: Asset, key: str, decimals: int = 2) -> float | Gap:
    """Rounded as the audit rounds it, so that the form's figure is judged as the submission's is."""
    is_declared = key in asset.declared_keys()
    value = getattr(dict(asset)["declared"] if is_declared else asset, key)
    if value is None:
        return asking(asset, f"declared.{key}" if is_declared else key)
    return half_up(value, decimals)
