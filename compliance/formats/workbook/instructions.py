"""The first sheet, which says how to fill in the others."""

from typing import Any

from compliance.formats.guidance import SECTIONS, Section
from compliance.formats.workbook.layout import forms
from compliance.formats.workbook.style import BOXED, CHANGED, HEADING, INK, TONES, Formats, height_pt, put
from compliance.formats.workbook.tables import columns_of, heading_of
from compliance.language import later, tr

_WIDTH = 92
_STEPS = (
    later("Write the agent's name and the date on the sheet General."),
    later(
        "Describe each asset in a column of its sheet, and give it an id. Leave blank what does not apply. "
        "A label with * is required."
    ),
    later(
        "Paste each table in a sheet of its own, and write that sheet's name in the asset's cell. "
        "For files as XM publishes them, keep them beside this workbook and write their names instead."
    ),
    later("Save, and drop this file on the page of compliance app, or run compliance check with it."),
    later(
        "Each finding names its sheet and cell. "
        "The page, or compliance compute, also gives the figures that the evidence supports."
    ),
)
_COLOURS: dict[Section, str] = {
    "declared": later("The parameters that the regulation asks for. Each is checked."),
    "evidence": later("The data from which each parameter is worked out again."),
    "creg": later("What the audit of Resolución CREG 071 compares, and what its forms ask for."),
    "simulation": later("No annex needs these."),
}
_TIPS = (
    (
        later("Monthly values"),
        later("Write one value for all months, or open the twelve rows under it with the + in the margin."),
    ),
    (
        later("Units and blanks"),
        later("You may type a unit, as in 1500 l/s, and it is converted. N/A counts as a blank."),
    ),
    (
        later("A table's own sheet"),
        later(
            "If only one asset can have that table, as with one reservoir and the sheet Survey, "
            "you need not write the sheet's name."
        ),
    ),
    (later("Formulas"), later("You may use them. The value that was last saved is the one that is read.")),
    (
        later("Your own notes"),
        later("Start the name of a sheet, or the label of a row or column, with #. It is then not read."),
    ),
    (
        later("Names in brackets"),
        later("The name in brackets at the end of a note is the field's key in YAML and JSON."),
    ),
    (
        later("Tables"),
        later("Use that sheet only where a table needs settings, such as one river out of a file of many."),
    ),
)


def write_instructions(sheet: Any, formats: Formats) -> None:
    sheet.set_column(0, 0, 40)
    sheet.set_column(1, 1, _WIDTH)
    title = tr("Declaration of parameters under Acuerdo CNO 512 de 2010")
    put(sheet, 0, 0, title, formats(bold=True, font_size=16, font_color=INK, valign="vcenter"))
    sheet.set_row(0, 32)
    row = 0

    def heading(text: str) -> None:
        nonlocal row
        row += 2
        put(sheet, row, 0, text, formats(HEADING))
        put(sheet, row, 1, None, formats(HEADING))
        sheet.set_row(row, 20)

    def line(label: str, text: str, **look: Any) -> None:
        nonlocal row
        row += 1
        put(sheet, row, 0, label, formats(BOXED, bold=True, text_wrap=True))
        put(sheet, row, 1, text, formats(BOXED, look, text_wrap=True))
        sheet.set_row(row, max(height_pt(text, _WIDTH, 14), height_pt(label, 42, 14)))

    heading(tr("How to fill it in"))
    for number, step in enumerate(_STEPS, 1):
        line(tr("Step {number}", number=number), tr(step))
    heading(tr("Colours"))
    for section, meaning in _COLOURS.items():
        line(tr(SECTIONS[section]), tr(meaning), bg_color=TONES[section][1])
    line(tr("Changed"), tr("In a computed copy, the cells whose figure was changed."), bg_color=CHANGED)
    heading(tr("Good to know"))
    for label, tip in _TIPS:
        line(tr(label), tr(tip))
    heading(tr("The columns of each table"))
    tables = {
        tr(item.about.label): item.table for form in forms().values() for item in form.fields if item.table
    }
    for label, kind in tables.items():
        line(label, "  |  ".join(map(heading_of, columns_of(kind))))
