"""What every block of a submission shares: labels, units, and the place each value came from."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, ClassVar, Self, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    GetJsonSchemaHandler,
    ModelWrapValidatorHandler,
    PrivateAttr,
    model_validator,
)

from compliance.language import tr
from compliance.model.values import Extra, Id, Text

M = TypeVar("M")

# Longer endings first. Keys carry their units, so this is the only list of them.
_UNITS = {
    "_mw_per_m3s": "MW/(m3/s)",
    "_mwh_per_year": "MWh/year",
    "_kwh_per_day": "kWh/day",
    "_gwh_per_hm3": "GWh/hm3",
    "_s2_per_m5": "s2/m5",
    "_hm3": "hm3",
    "_m3s": "m3/s",
    "_km2": "km2",
    "_gwh": "GWh",
    "_mwh": "MWh",
    "_kwh": "kWh",
    "_mw": "MW",
    "_pct": "%",
    "_mm": "mm",
    "_m": "m",
    "_h": "h",
}


def unit_of(key: str) -> str:
    """The unit that a key's ending names, in ASCII, or ""."""
    return next((unit for ending, unit in _UNITS.items() if key.endswith(ending)), "")


def unit_shown(unit: str) -> str:
    """A unit as people write it. In Spanish a million m³ is Mm³, as CREG and XM have it."""
    shown = unit.translate(str.maketrans("23", "²³"))
    return shown.replace("hm³", tr("hm³")).replace("year", tr("year")).replace("day", tr("day"))


@dataclass(frozen=True)
class About:
    """A field's label and note, in English, and the annex that uses it."""

    label: str
    note: str = ""
    annex: int | None = None

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return (
            handler(schema)
            | {"title": tr(self.label)}
            | ({"description": tr(self.note)} if self.note else {})
        )


@dataclass(frozen=True)
class Link:
    """The field holds the id, or ids, of assets from these blocks."""

    blocks: tuple[str, ...]


DOWNSTREAM = Link(("reservoirs", "plants", "rivers"))
SOURCE = Link(("reservoirs", "plants", "rivers", "minor_series"))


class Located(dict[str, Any]):
    """A mapping as a reader found it: where it starts, and where each key stands."""

    def __init__(self, place: str = "") -> None:
        super().__init__()
        self.place = place
        self.places: dict[str, str] = {}
        self.labels: dict[str, str] = {}  # of a workbook's document: each key's label
        self.unread: set[str] = set()  # keys that a fault, already told, may have left missing or short

    def put(self, key: str, value: Any, place: str) -> None:
        self[key] = value
        self.places[key] = place


class Node(BaseModel):
    """A block of the document. It remembers where each of its values was written."""

    model_config = ConfigDict(extra="forbid", frozen=True, serialize_by_alias=True, defer_build=True)
    _places: dict[str, str] = PrivateAttr(default={})

    @model_validator(mode="wrap")
    @classmethod
    def _keep_places(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(data, dict):
            return handler(data)
        # A key left blank, as in a starter file, counts as absent.
        keys = cls.field_names()
        node = handler(
            {key: value for key, value in data.items() if value not in (None, "", []) or key not in keys}
        )
        if isinstance(data, Located):
            node._places = {"": data.place} | {
                keys[key]: place for key, place in data.places.items() if key in keys
            }
        return node

    def where(self, name: str = "") -> str:
        """The place of the field `name`; failing that, of the block."""
        return self._places.get(name) or self._places.get("", "")

    @classmethod
    @cache
    def field_names(cls) -> dict[str, str]:
        """Each key as users write it, to its field's name."""
        return {field.alias or name: name for name, field in cls.model_fields.items()}

    @classmethod
    def mark(cls, name: str, kind: type[M]) -> M | None:
        """The field's annotation of this kind: its `About`, `Link` or `TableOf`."""
        mark: M | None = cls._mark(name, kind)  # type: ignore[arg-type]  # a class is hashable
        return mark

    @classmethod
    @cache
    def _mark(cls, name: str, kind: type) -> Any:
        return next((mark for mark in cls.model_fields[name].metadata if isinstance(mark, kind)), None)

    @classmethod
    def label(cls, name: str) -> str:
        about = cls.mark(name, About)
        return tr(about.label) if about else name


class Asset(Node):
    """Anything with an id that rules run on."""

    block: ClassVar[str]  # its key in the document
    noun: ClassVar[str]  # what to call one, for `tr`

    id: Annotated[Id, About("Id", "A short name, unique in the submission. Links use it.")]
    name: Annotated[Text | None, About("Name")] = None
    owner: Annotated[
        Text | None,
        About(
            "Another agent's", "That agent's name. The asset is then listed for the topology, and not judged."
        ),
    ] = None
    sddp: Annotated[dict[str, Extra] | None, About("SDDP data", "What only the planning model needs.")] = None

    @classmethod
    def declared_keys(cls) -> tuple[str, ...]:
        block = cls.model_fields.get("declared")
        return tuple(getattr(block and block.annotation, "model_fields", ()))

    def holder_of(self, key: str) -> Node:
        """The block that has this key: `declared`, or the asset itself."""
        holder: Node = getattr(self, "declared", self) if key in self.declared_keys() else self
        return holder

    def where_declared(self, name: str) -> str:
        return self.holder_of(name).where(name) or self.where()

    def declaring(self, values: Mapping[str, Any]) -> Self:
        """A copy with these figures, each under `declared` or on the asset itself."""
        inner = {key: value for key, value in values.items() if key in self.declared_keys()}
        outer = {key: value for key, value in values.items() if key not in inner}
        if inner:
            outer["declared"] = dict(self)["declared"].model_copy(update=inner)
        return self.model_copy(update=outer)
