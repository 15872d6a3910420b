"""A fictional SDDP case, typed column by column from the manual and without the code under test."""

import json

from tests.support import run, write_submission


def line(fields, length=0):
    """`fields` maps (first, last) columns, counted from 1, to text. Numbers go to the right."""
    text = ""
    for (first, last), value in sorted(fields.items()):
        width = last - first + 1
        assert len(value) <= width
        text = text.ljust(first - 1) + (value.ljust(width) if value[:1].isalpha() else value.rjust(width))
    return text.ljust(length)


def cut(text, first, last):
    return text[first - 1 : last].strip()


def table(first, figures):
    return {(first + 8 * i, first + 8 * i + 6): figure for i, figure in enumerate(figures.split())}


def record(code, name, station, below, mw, factor, flow, low, high, more=None):
    fields = {(1, 4): code, (6, 17): name, (19, 22): station, (24, 27): below, (29, 32): below}
    fields |= {(44, 50): mw, (52, 58): factor, (68, 74): flow, (76, 82): low, (84, 90): high, (791, 791): "0"}
    return line(fields | (more or {}), 791)


def year(number, figures, width=8):
    return f"{number}" + "".join(figure.replace("_", "").rjust(width) for figure in figures.split())


def flows(month, figures):
    return f"{month:2}/2001" + "".join(figure.rjust(7) for figure in figures.split())


UPPER = {
    (34, 37): "2",
    (92, 98): "0.5",
    (100, 106): "3.",
    (116, 122): "1.865",
    (592, 595): "1",
    (597, 603): ".918553",
    (610, 616): "400.",
    **table(132, "1.1 10. 1.2 30. 1.25 60. 1.3 80. 1.35 110."),
    **table(212, "1. 10. 2. 35. 3. 60. 3.5 85. 4. 110."),
    **table(292, ".1 10. .2 35. .3 60. .35 85. .5 110."),
    **table(372, "520. 10. 530. 30. 540. 60. 545. 80. 550. 110."),
    **{(452 + 5 * month, 455 + 5 * month): str(10 * month - 20) for month in range(12)},
}
HEADER = " NUM ...Nombre..."
CASE = {
    "sistem.dat": [" NUM NOMBRE", line({(1, 4): "7", (6, 17): "Norte", (27, 28): "no", (30, 32): "US$"})],
    "chidrono.dat": [
        HEADER,
        record("11", "PEÑA ALTA", "101", "12", "120.", "1.25", "96.", "10.", "110.", UPPER),
        record("12", "STA. ANA", "102", "30", "52.5", ".159056", "330.", "8.", "8."),
    ],
    "chidrosu.dat": [HEADER, record("30", "EL PASO", "1003", "", "9.", "0.2", "99999.9", "0.", "0.")],
    "htopol.dat": [
        line({(3, 5): "1", (13, 15): "101", (21, 35): "PEÑA ALTA", (53, 55): "102"}),
        line({(3, 5): "2", (13, 15): "102", (21, 35): "RIO ANA", (52, 55): "1003"}),
        line({(3, 5): "3", (12, 15): "1003", (21, 35): "RIO PASO", (53, 55): "0"}),
    ],
    "hinflw.dat": [
        flows(1, "101 102 1003"),
        flows(1, "40. 55.5 60."),
        flows(2, "30. 28. 35."),
        flows(3, "20. 25. -99."),
    ],
    "vminmeno.dat": [
        line({(1, 12): "**** Planta:", (14, 17): "11", (19, 30): "PEÑA ALTA", (41, 50): "250."}),
        "A~NO",
        year(2030, "20. _ _ 25. _ _ _ _ _ _ _ 20."),
    ],
    "vmxomeno.dat": ["**** Planta:   11", "A~NO", year(2030, "105.")],
    "vespmeno.dat": ["**** Planta:   11", "A~NO", year(2030, "110. _ _ 98. _ 110.")],
    "mntomeno.dat": ["**** Planta:   11", "A~NO", year(2030, "4. _ _ _ _ _ 5.")],
    "riegmeno.dat": ["NUM:  12 STA. ANA", "AÑO", year(2030, "1.5 _ 2.", 6)],
}
SURVEY = "level_m,volume_hm3,area_km2\n100,0,0\n110,10,2\n120,40,4\n130,90,6\n140,160,8\n"
RIVER = "month,flow_m3s\n" + "".join(f"2001-{month:02},{month + 0.123456789}\n" for month in range(1, 13))


def write_case(folder, changes=None, encoding="latin-1", ending="\n"):
    """`changes` maps a file to its lines, or to None to leave it out."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in (CASE | (changes or {})).items():
        if lines is not None:
            (folder / name).write_bytes("".join(text + ending for text in lines).encode(encoding))
    return folder


def declaration(folder, reservoir=None, declared=None, plant=None, tables=None, **blocks):
    """A fictional reservoir with 10 hm³ dead and its plant, in figures longer than SDDP's fields."""
    volumes = {
        "min_physical_level_m": 110,
        "min_technical_level_m": 115,
        "max_physical_level_m": 140,
        "dead_volume_hm3": 10,
        "min_technical_volume_hm3": 15,
        "max_technical_volume_hm3": 150,
        "useful_volume_hm3": 135,
        "flood_volume_hm3": [0, 0, 0, 12.3456789, 0, 0, 0, 0, 0, 0, 0, 0],
        "min_guide_curve_hm3": 33.3333333,
    }
    lake = {"id": "lago", "bathymetry": "survey.csv", "evaporation_mm": 130.8, "spills_to": "baja"}
    upper = {
        "id": "alta",
        "name": "Central Río Alto",
        "draws_from": "lago",
        "discharges_to": "baja",
        "conversion_factor_mw_per_m3s": 1.23456789,
        "declared": {"net_capacity_mw": 74, "generation_arc_m3s": 59.94000055},
    }
    demand = {"demand_m3s": 1.23456, "return_factor_pct": 70}
    document = {
        "reservoirs": [lake | {"declared": volumes | (declared or {})} | (reservoir or {})],
        "plants": [upper | (plant or {}), {"id": "baja", "declared": {"net_capacity_mw": 20}}],
        "rivers": [
            {"id": "rio", "flows": "river.csv", "flows_to": "lago"},
            {"id": "afluente", "flows": "river.csv", "flows_to": "baja"},
        ],
        "withdrawals": [{"id": "riego", "from": "lago", "returns_to": "baja", "declared": demand}],
    }
    files = {"survey.csv": SURVEY, "river.csv": RIVER} | (tables or {})
    return write_submission(folder, files, **document | blocks)


def answer(*arguments, exit_code=0):
    result = run(*arguments, "--format", "json")
    assert result.exit_code == exit_code, result.output
    return json.loads(result.stdout)


def lines_of(path):
    return path.read_text(encoding="latin-1").splitlines()


def exported(submission, out, *options):
    """The lines of each file, and the notes as one text."""
    said = answer("export", "sddp", submission, "--out", out, "--force", *options)
    return {name: lines_of(out / name) for name in said["files"]}, " ".join(said["notes"])
