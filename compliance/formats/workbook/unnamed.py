"""A table on a sheet that no cell names, where the sheet's own name leaves no doubt whose it is."""

from collections.abc import Iterator
from dataclasses import dataclass

from compliance.formats.workbook.cells import text_of
from compliance.formats.workbook.layout import Item
from compliance.formats.workbook.references import References, usual_names
from compliance.language import fold
from compliance.model.base import Located

# An asset that gives the second key can have no table under the first.
_INSTEAD = {"bathymetry": "aggregate_of", "daily_volumes": "aggregate_of", "flows": "monthly_mean_m3s"}


@dataclass(frozen=True)
class TableCell:
    """Where an asset may name a table."""

    asset: Located
    item: Item
    is_blank: bool  # "N/A" is not: it says that there is no such table

    def may_mean(self, sheet: str) -> bool:
        """Whether the sheet has the field's name, alone or with the asset's id: Survey, or Survey alto."""
        if self.asset.get(_INSTEAD.get(self.item.path[-1], "")) is not None:
            return False
        id = fold(text_of(self.asset["id"] or ""))
        return any(fold(sheet) in (name, f"{name} {id}") for name in usual_names(self.item))


def use_unnamed_sheets(references: References, cells: list[TableCell]) -> None:
    """It takes only sheets that would be refused as unused: no other workbook changes its meaning."""
    for sheet, cell in list(_sole_owners(references, cells)):
        key = cell.item.path[-1]
        if cell.asset[key] is None:
            cell.asset[key] = references.table(sheet, cell.item, cell.asset.places[key])


def _sole_owners(references: References, cells: list[TableCell]) -> Iterator[tuple[str, TableCell]]:
    """Each unused sheet whose name fits exactly one asset's table, with that asset's blank cell.

    An asset that already names another table counts as a fit too, since the sheet may be its older one.
    """
    for sheet in references.spare_sheets:
        owners = [cell for cell in cells if cell.may_mean(sheet.name)]
        if len(owners) == 1 and owners[0].is_blank and not sheet.hidden and references.is_plain(sheet.name):
            yield sheet.name, owners[0]
