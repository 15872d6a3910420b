"""What moved between two submissions."""

from compliance.diff.changes import between
from compliance.diff.sddp_model import compare_with_model, is_planning_model
from compliance.diff.values import Comparison
from compliance.model import Submission

_ORDER = ("declared", "asset", "evidence")


def compare(old: Submission, new: Submission) -> Comparison:
    """Declared values first, then assets, then evidence."""
    models = is_planning_model(old), is_planning_model(new)
    if models[0] != models[1]:
        comparison = compare_with_model(old, new, "old" if models[0] else "new")
    else:
        # An import's date is the day of the import or of the study, which nobody declared.
        changes = (
            change for change in between(old, new) if not (all(models) and change.key == "declared_on")
        )
        comparison = Comparison(list(changes))
    ids = [change.owner.id if change.owner else "" for change in comparison.differences]
    turn = {id: index for index, id in enumerate(dict.fromkeys(ids))}
    comparison.differences.sort(key=lambda c: (_ORDER.index(c.group), turn[c.owner.id if c.owner else ""]))
    return comparison
