"""The product against an independent mixed-integer programme, on random cascades and on XM's inflows."""

import csv
import json

import pytest
import scipy
from python_calamine import CalamineWorkbook

import compliance
from compliance.kit.firm_energy import enficc
from tests.studies.enficc import oracle
from tests.studies.enficc.cascades import RandomCascade, loaded, plant, reservoir
from tests.support import write_submission


def assert_agree(submission, expected):
    for id, years in expected.items():
        assert enficc(submission, id).years == pytest.approx(years, abs=1)


@pytest.mark.parametrize("seed", range(11, 23))
def test_random_cascades(tmp_path, seed):
    if seed == 16 and scipy.__version__.startswith("1.14."):
        pytest.skip("the oracle runs on scipy's own HiGHS, which in 1.14 gets this cascade wrong")
    cascade = RandomCascade(seed)
    expected = oracle.enficc(cascade.blocks, cascade.flows, cascade.above)
    shuffled = {key: cascade.random.sample(assets, len(assets)) for key, assets in cascade.blocks.items()}
    assert_agree(loaded(tmp_path, cascade.flows, **shuffled), expected)


# From upstream: XM's names of a plant, its reservoir, its river and the plant below. The IHF is invented.
FLEET = [
    ("GUATAPE", "PEÑOL", "NARE", "PLAYAS"),
    ("JAGUAS", "SAN LORENZO", "A. SAN LORENZO", "PLAYAS"),
    ("PLAYAS", "PLAYAS", "GUATAPE", "SAN CARLOS"),
    ("SAN CARLOS", "PUNCHINÁ", "SAN CARLOS", None),
    ("EL QUIMBO", "EL QUIMBO", "EL QUIMBO", "BETANIA"),
    ("BETANIA", "BETANIA", "BETANIA CP", None),
    ("GUAVIO", "GUAVIO", "GUAVIO", None),
    ("URRA", "URRÁ", "SINU URRA", None),
]
MONTHS = "ENE FEB MAR ABR MAY JUN JUL AGO SEP OCT NOV DIC"
CURVES = {"Curva guía máxima": "max_guide_curve_hm3", "Curva guía mínima": "min_guide_curve_hm3"}


def test_colombian_plants_on_xms_inflows(tmp_path, real_data):
    xm = real_data / "xm"
    inflows = (xm / "Aportes_mensual_2018-2022.csv").read_bytes()
    lakes = {
        r["reservoir"]: r for r in json.loads((xm / "PARATEC_embalses_2025-05-17.json").read_bytes())["data"]
    }
    listing = CalamineWorkbook.from_path(xm / "Listado_Recursos_Generacion_2024.xlsx").get_sheet_by_index(0)
    ratings = {row[1]: row[2:4] for row in listing.to_python()}
    blocks, flows = (
        {key: [] for key in ("rivers", "reservoirs", "plants", "conduits", "pumps", "withdrawals")},
        {},
    )
    for name, lake, river, below in FLEET:
        stated = {
            f"{end}_technical_volume_hm3": lakes[lake][f"{end}TechnicalVolume"] for end in ("min", "max")
        }
        for curve in lakes[lake]["operatingCurve"]:
            if key := CURVES.get(curve["operatingCurveName"]):
                stated[key] = list(curve.values())[1:13]
        to, (capacity_mw, factor) = below and f"E {below}", ratings[name]
        blocks["reservoirs"].append(reservoir(f"E {name}", declared=stated, spills_to=to))
        limits = {"ihf_pct": 5, "generation_arc_m3s": capacity_mw / factor}
        blocks["plants"].append(
            plant(name, capacity_mw, factor, limits, draws_from=f"E {name}", discharges_to=to)
        )
        blocks["rivers"].append(
            {"id": f"R {name}", "flows": {"file": "xm.csv", "select": river}, "flows_to": f"E {name}"}
        )
        flows[f"R {name}"] = {
            (int(row["Año"]), MONTHS.index(row["Mes"][:3]) // 4 + 1): float(row["Aportes Caudal m3/s"])
            for row in csv.DictReader(inflows.decode().splitlines())
            if row["Nombre Río"] == river
        }
    expected = oracle.enficc(blocks, flows, {})
    assert all(
        list(years) == [2018, 2019, 2020, 2021] and min(years.values()) > 0 for years in expected.values()
    )
    assert_agree(compliance.load(write_submission(tmp_path, {"xm.csv": inflows}, **blocks)), expected)
