"""The sheets of a workbook and the fields on each, derived from the models. Reader and writer share it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property
from typing import Any, Literal, get_args, get_origin

from pydantic import PlainSerializer
from pydantic.fields import FieldInfo

from compliance.language import LANGUAGES, fold, later, month_names, tr, using_language
from compliance.model import Node, Submission, Table
from compliance.model.base import About, Link, unit_of, unit_shown
from compliance.model.submission import KINDS
from compliance.model.table import TableKind, TableOf

Shape = Literal["number", "text", "day", "flag", "choice", "table", "free"]

INSTRUCTIONS = later("Instructions")
CORNER = later("Field")  # heads the labels
NOTE = later("Note")  # heads a row or column that holds no values
OWN = "#"  # starts the name of a sheet, row or column that is the user's own
OWNER = ("owner",)  # the path of the field that ties an intake, a unit or an outage to its asset
# Stored workbooks have these.
_FORMER_LABELS: dict[tuple[str, ...], tuple[str, ...]] = {("meter_code",): ("Código del contador",)}
_OPTIONS = {
    "horizontal": later("Horizontal"),
    "vertical": later("Vertical"),
    "gordon_symmetric": later("Gordon (symmetric)"),
    "gordon_asymmetric": later("Gordon (asymmetric)"),
    "hecker": later("Hecker"),
    "knauss": later("Knauss"),
    "own_study": later("Own study"),
    "design": later("Design"),
    "acceptance_test": later("Acceptance tests"),
    "area_ratio": later("Hydrological analogy (areas)"),
    "mean_ratio": later("Ratio of mean flows"),
    "flood_volume": later("Flood volume"),
    "min_guide_curve": later("Minimum guide curve"),
    "max_guide_curve": later("Maximum guide curve"),
    ".": later("Point"),
    ",": later("Comma"),
}


def option_label(option: str) -> str:
    return tr(_OPTIONS.get(option, option))


def in_any_language(names: Callable[[], list[str]]) -> set[str]:
    """The folded names, as each language gives them."""
    found = set()
    for language in LANGUAGES:
        with using_language(language):
            found |= set(map(fold, names()))
    return found


@dataclass(frozen=True)
class Item:
    """One labelled line of a sheet: a field, or one month of it."""

    path: tuple[str, ...]  # keys, as in YAML
    about: About
    shape: Shape = "text"
    several: bool = False
    monthly: bool = False
    month: int | None = None  # from 0
    required: bool = False
    default: float | bool | None = None
    optional_block: bool = False  # its block is left out when all of it is blank
    needed_in_block: bool = False  # once any of that block is filled in
    options: tuple[str, ...] = ()
    link: Link | None = None
    table: TableKind | None = None

    @property
    def unit(self) -> str:
        return unit_of(self.path[-1])

    @property
    def label(self) -> str:
        return self._of_month(tr(self.about.label) + (f" ({unit_shown(self.unit)})" if self.unit else ""))

    @property
    def months(self) -> list["Item"]:
        one = replace(self, shape="number", monthly=False, table=None)
        return [replace(one, month=month) for month in range(12)] if self.monthly else []

    def names(self) -> list[str]:
        """What its label may say."""
        bare = (tr(self.about.label), self.path[-1], ".".join(self.path), *_FORMER_LABELS.get(self.path, ()))
        before_mm3 = self.label.replace("Mm³", "hm³")  # as stored workbooks in Spanish have it
        return [self.label, before_mm3, *map(self._of_month, bare)]

    def _of_month(self, name: str) -> str:
        return name if self.month is None else f"{name} · {month_names()[self.month]}"


@dataclass(frozen=True, eq=False)
class Form:
    """A sheet of entries: one a column, beside their labels, or one a row, under them."""

    key: str
    title: str  # for `tr`
    fields: tuple[Item, ...]
    in_rows: bool = False
    owners: tuple[str, ...] = ()  # the blocks whose assets hold its entries

    def names(self) -> set[str]:
        return in_any_language(lambda: [self.key, tr(self.title)])

    @cached_property
    def by_label(self) -> dict[str, Item]:
        items = [item for field in self.fields for item in (field, *field.months)]
        return {name: item for item in items for name in in_any_language(item.names)}


def _parts(annotation: Any) -> Iterator[Any]:
    """Every type and mark inside an annotation."""
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


def _block_in(field: FieldInfo) -> type[Node] | None:
    classes = (part for part in _parts(field.annotation) if isinstance(part, type))
    return next((kind for kind in classes if issubclass(kind, Node) and kind is not Table), None)


def lists_in(model: type[Node]) -> dict[str, type[Node]]:
    """The fields that hold a list of blocks, which get a sheet of their own."""
    fields = model.model_fields.items()
    return {name: kind for name, f in fields if get_origin(f.annotation) is tuple and (kind := _block_in(f))}


def items_of(model: type[Node]) -> Iterator[Item]:
    for key, name in model.field_names().items():
        field = model.model_fields[name]
        if name in lists_in(model):
            continue
        if inner := _block_in(field):
            for item in items_of(inner):
                required = item.required and field.is_required()
                yield replace(
                    item,
                    path=(key, *item.path),
                    required=required,
                    needed_in_block=item.required,
                    optional_block=field.default is None,
                )
        else:
            yield _item(model, key, name)


def _item(model: type[Node], key: str, name: str) -> Item:
    field = model.model_fields[name]
    parts = [*_parts(field.annotation), *field.metadata]
    origins = [get_origin(part) for part in parts]
    options = [option for part in parts if get_origin(part) is Literal for option in get_args(part)]
    holds = model.mark(name, TableOf)
    monthly = any(isinstance(part, PlainSerializer) for part in parts)
    tests: dict[Shape, object] = {
        "table": holds,
        "free": dict in origins,
        "number": float in parts or options == [1],
        "choice": options,
        "day": date in parts,
        "flag": bool in parts,
        "text": True,
    }
    shape = next(shape for shape, fits in tests.items() if fits)
    return Item(
        (key,),
        model.mark(name, About) or About(key),
        shape,
        several=tuple in origins and not monthly,
        monthly=monthly,
        required=field.is_required(),
        default=field.default if isinstance(field.default, bool | float) else None,
        options=tuple(options) if shape == "choice" else (),
        link=model.mark(name, Link),
        table=holds.kind if holds else None,
    )


def title_of(model: type[Node], name: str) -> str:
    return (model.mark(name, About) or About(name)).label


def _inner_form(kind: type[Node], name: str, entry: type[Node]) -> Form:
    owners = [other for other in KINDS if lists_in(other).get(name) is entry]
    noun = owners[0].noun if len(owners) == 1 else later("Plant or chain")
    blocks = tuple(owner.block for owner in owners)
    owner = Item(
        OWNER, About(noun, later("The id of the asset that it belongs to.")), required=True, link=Link(blocks)
    )
    return Form(name, title_of(kind, name), (owner, *items_of(entry)), name != "intakes", blocks)


@cache
def forms() -> dict[str, Form]:
    """Every sheet but the instructions and the tables' own, in the order of their tabs."""
    found = [Form("submission", later("General"), tuple(items_of(Submission)))]
    for kind in KINDS:
        found.append(Form(kind.block, title_of(Submission, kind.block), tuple(items_of(kind))))
        found += [_inner_form(kind, name, entry) for name, entry in reversed(lists_in(kind).items())]
    name = Item(("name",), About("Name", "What the assets call this table."), required=True)
    settings = (replace(item, required=False) for item in items_of(Table))
    found.append(Form("tables", later("Tables"), (name, *settings), in_rows=True))
    return {form.key: form for form in found}
