"""Random sheets, sound or damaged, read by the fast path and by the general one. The fuzzer uses them too."""

import io
import re
import zipfile
from functools import cache
from unittest.mock import patch

import numpy as np
import xlsxwriter
from openpyxl.utils import get_column_letter

from compliance.core.sheets import bulk, read_sheets
from compliance.core.sheets.packed import OTHER, PackedCells, numbers
from compliance.problems import InputError

SHEET = "xl/worksheets/sheet1.xml"
TEXTS = ["Fecha", "ALTO", " año ", "a & b", "12", "_x000D_", "r="]
FORMATS = ["0.00", "yyyy-mm-dd", "[h]:mm", "0%", "hh:mm"]  # styles 1 to 5
NUMBERS = ["0", "-0", "-3.5", "1E-3", "1.5e+300", "5.", ".5", "007", "9007199254740993", "9" * 19, "9" * 20]
TAILS = [
    *("/>", ' s="1"/>', ' s="2" />', "></c>", "><v></v></c>", ' t="n"><v/></c>', ' t="b"><v>1</v></c>'),
    *(' t="e"><v>#N/A</v></c>', "><f>A1</f></c>", "><f>A1</f><v>0</v></c>", "><f>A1&gt;2</f><v>3</v></c>"),
    *(' t="str"><f>A1</f><v></v></c>', '><f t="shared" si="0"/><v>2.5</v></c>', ' t="str"><v>7</v></c>'),
    *(' t="d"><v>2020-01-01T05:00:00</v></c>', ' t="n" s="2"><v>4</v></c>', ' s="77"><v>4</v></c>'),
    *(f' s="{style}"><v>{day}</v></c>' for style in (2, 3, 4, 5) for day in (0, 1, 0.25, 45292, 45292.5)),
    ' t="inlineStr"><is><r><rPr><b/><sz val="9"/></rPr><t>a</t></r><r><t>b</t></r></is></c>',
    *(f' t="s"><v>{at}</v></c>' for at in range(len(TEXTS))),
    *(
        f' t="inlineStr"><is><t{space}>{text}</t></is></c>'
        for space in ("", ' xml:space="preserve"')
        for text in ("", " ", "x", "Güi &amp; &#241;", 'c r="A1"', "a\r\nb", "_x0041_", "y" * 70, "z" * 200)
    ),
]
SLIPS = [
    *(bytes([byte]) for byte in b"<>/\"' =.-019AZacrsvtefE&:\n\0\x0b\xff"),
    *(b"", b"</row>", b'<row r="3">', b'<row r="900"/>', b'<c r="B2"><v>1</v></c>', b"<c><v>1</v></c>"),
    *(b"<!--", b"-->", b"<!-- -->", b"<![CDATA[1]]>", b"<?a ?>", b"&amp;", b"&#49;", b"&no;", b"<v>2</v>"),
    *(
        b' r="A1"',
        b' r="2"',
        b' s="2"',
        b' t="s"',
        b' t="e"',
        b' t="n"',
        b' ht="1"',
        b"<sheetData>",
        b"</sheetData>",
    ),
]


@cache
def _parts():
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet("H")
        sheet.write_row(0, 0, TEXTS)
        for at, shown in enumerate(FORMATS):
            sheet.write(1, at, 1, book.add_format({"num_format": shown}))
    with zipfile.ZipFile(stream) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def workbook(xml, method=zipfile.ZIP_DEFLATED):
    """With this sheet, the shared TEXTS and the FORMATS."""
    with zipfile.ZipFile(stream := io.BytesIO(), "w", method) as archive:
        for name, part in (_parts() | {SHEET: xml}).items():
            archive.writestr(name, part)
    return stream.getvalue()


def sheet_xml(rows):
    return re.sub(
        rb"<sheetData>.*</sheetData>", lambda _: b"<sheetData>%b</sheetData>" % rows, _parts()[SHEET]
    )


def sound_xml(chance):
    rows, line = [], chance.choice([0, 0, 0, 7, 95, 995])
    gap = chance.choice(["", "", "\n", "\r\n"])
    for _ in range(chance.randint(1, 12)):
        line += chance.choice([1, 1, 1, 4])
        columns = sorted(chance.sample(range(1, chance.choice([8, 60])), chance.randrange(7)))
        cells = "".join(f'<c r="{get_column_letter(at)}{line}"{_tail(chance)}' for at in columns)
        row = f'<row r="{line}"' + chance.choice(["", ' spans="1:7"', ' ht="13.5" x14ac:dyDescent="0.3"'])
        rows += [f"{row}>{gap}{cells}</row>" if cells or chance.random() < 0.5 else f"{row}/>"]
    return sheet_xml(gap.join(["", *rows, ""]).encode())


def _tail(chance):
    if chance.random() < 0.5:
        return chance.choice(TAILS)
    value = chance.uniform(0, 10 ** chance.randrange(12))
    text = chance.choice([chance.choice(NUMBERS), f"{value:.0f}", f"{value:.2f}", f"{value:.17g}"])
    return chance.choice(["", ' s="1"', ' t="n"', ' s="1" t="n"', ' t="n" s="1"']) + f"><v>{text}</v></c>"


def damaged_xml(chance):
    xml = sound_xml(chance)
    for _ in range(chance.choice([1, 1, 1, 2, 3])):
        at = chance.randrange(len(xml) * chance.randrange(2) // 4, len(xml))
        if chance.random() < 0.5:  # between tags, or between attributes
            at = max(xml.find(chance.choice([b"<", b">", b" "]), at), 0)
        slip = chance.choice(SLIPS) if chance.random() < 0.9 else xml[at - chance.randrange(60) : at]
        xml = xml[:at] + slip + xml[at + chance.choice([0, 0, 1, 1, chance.randrange(40)]) :]
    return xml


def fast(content, piece_bytes=bulk.PIECE_BYTES):
    """None if it hands over."""
    with patch.object(bulk, "PIECE_BYTES", piece_bytes):
        cells = read_sheets(content, "t.xlsx")[0]._book.in_bulk(0, "H")
    return cells and listed(cells)


def general(content):
    try:
        return listed(PackedCells.of(read_sheets(content, "t.xlsx")[0].rows))
    except InputError as error:
        return str(error)


def listed(cells):
    """Each row's repr by its line, which tells 0 from -0 and True from 1."""
    numeric = cells.kinds != OTHER
    values = np.array(cells.others, object)[np.where(numeric, 0, cells.words).astype(int)]
    values[numeric] = numbers(cells.kinds[numeric], cells.words[numeric])
    return dict(zip(cells.lines.tolist(), map(repr, values.tolist()), strict=True))


def compare(xml, chance):
    """Whether the fast path read it. If so, the general one must agree."""
    content = workbook(xml)
    if (found := fast(content, chance.choice([300, 1000, 2**20]))) is not None:
        assert found == general(content), xml
    return found is not None
