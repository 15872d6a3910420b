"""What the importers share: ids from names, and a submission that is known to load before it is written."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from textwrap import fill
from typing import Any

import pandas as pd

from compliance.core.text import slug
from compliance.formats.validation import validate
from compliance.formats.yaml.reader import MAX_BYTES
from compliance.formats.yaml.writer import DOCUMENT, folder_files
from compliance.language import tr
from compliance.model.base import Located
from compliance.problems import InputError


class Ids:
    """Gives each name an id that nothing else in the submission has."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def new(self, name: str, *endings: object) -> str:
        """The name's id; if that is taken, with the first of `endings` that is free, then with a number."""
        stem = slug(name)
        id = next(filter(self._free, [stem, *(f"{stem}_{ending}" for ending in endings)]), "")
        count = len(self._taken)
        while not self._free(id):
            id = f"{stem}_{(count := count + 1)}"
        self._taken.add(id)
        return id

    def _free(self, id: str) -> bool:
        return bool(id) and id not in self._taken


def located(place: str, values: Mapping[str, Any]) -> Located:
    """A block without its absent values. A fault in it is reported at `place`, in the source."""
    block = Located(place)
    block.update({key: value for key, value in values.items() if value not in (None, "", [], {})})
    return block


@dataclass
class Imported:
    document: Located
    notes: list[str]  # what could not be carried, and how the rest was read
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)

    def files(self) -> dict[str, bytes]:
        """The submission folder, with the notes at the head of its document."""
        if problems := validate(self.document)[1]:
            raise InputError(problems)
        notes = (fill(note, 100, initial_indent="- ", subsequent_indent="  ") for note in self.notes)
        header = "\n".join([tr("Imported. Notes on how the source was read:"), *notes])
        files = folder_files(self.document, self.tables, header)
        if len(files[DOCUMENT]) > MAX_BYTES:
            message = tr("This holds more than one submission can. Import a part of it at a time.")
            raise InputError.at(self.document.place, message)
        return files
