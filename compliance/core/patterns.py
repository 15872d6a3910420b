"""Wildcards in the paths that users type."""

import glob
import os


def paths_matching(text: str, ranges: bool = True) -> list[str]:
    """A path that exists means itself, and so does a pattern that matches nothing.

    Brackets are letters of a name. With `ranges`, they are a pattern where no name has them.
    """
    if os.path.lexists(text):
        return [text]
    return _matches(text.replace("[", "[[]")) or (ranges and _matches(text)) or [text]


def paths_under(folder: str) -> list[str]:
    return _matches(f"{glob.escape(folder)}/**/*")


def _matches(pattern: str) -> list[str]:
    """Without hidden files, or the lock files that Excel keeps beside open workbooks."""
    found = glob.glob(pattern, recursive=True)  # noqa: PTH207
    return sorted(path for path in found if not os.path.basename(path).startswith("~$"))  # noqa: PTH119
