import json

import pytest

import compliance
from tests.formats.sddp.cases import answer

MONTHS = "january february march april may june july august september october november december"
CURVE = {"operatingCurveName": "Curva guía mínima"} | dict(zip(MONTHS.split(), range(10, 22), strict=True))
LAKE = {
    "reservoir": "LA PEÑA 2",
    "operator": "Ficticia S.A.",
    "isReservoirAggregate": "No",
    "listReservoirAggregate": [""],
    "minPhysicalLevel": 100,
    "minTechnicalLevel": 105.5,
    "maxPhysicalLevel": 130,
    "deadVolume": 0,
    "minTechnicalVolume": 5,
    "maxTechnicalVolume": 50,
    "usefulVolume": 44.99999999999999,
    "totalVolume": "50,5",
    "operatingCurve": [CURVE],
    "usefulVolumeGWh": 90,
    "convertionFactor": 2,
}
AGGREGATE = {
    "reservoir": "AGREGADO - SUR",
    "isReservoirAggregate": "Si",
    "listReservoirAggregate": ["La Pena 2"],
    "minPhysicalLevel": None,
}
UNIT = {
    "elementName": "INVENTADA 1",
    "operatorCompanyName": "GENERADORA INVENTADA",
    "fpoDate": "2010-01-01T00:00:00",
    "hydraulicPlant": "INVENTADA",
    "turbineType": "Francis",
    "ratedNetMaxP": 26,
    "maxOperatingP": 25,
    "unitNumber": 1,
}
UNITS = [UNIT, UNIT | {"elementName": "INVENTADA 2", "fpoDate": "2011-06-01T00:00:00", "unitNumber": 2}]


def registry(tmp_path, content):
    path = tmp_path / "embalses_2031-05-17.json"
    text = content if isinstance(content, str) else json.dumps({"data": content}, ensure_ascii=False)
    path.write_text(text, encoding="cp1252")
    return path


def test_entries_become_reservoirs_with_no_evidence(tmp_path):
    said = answer("import", "paratec", registry(tmp_path, [AGGREGATE, LAKE]), "--out", tmp_path / "out")
    submission = compliance.load(tmp_path / "out")
    aggregate, lake = submission.reservoirs
    assert (aggregate.id, aggregate.aggregate_of, lake.name) == ("agregado_sur", ("la_pena_2",), "LA PEÑA 2")
    assert lake.declared.model_dump(exclude_none=True) == {
        "min_physical_level_m": 100,
        "min_technical_level_m": 105.5,
        "max_physical_level_m": 130,
        "dead_volume_hm3": 0,
        "min_technical_volume_hm3": 5,
        "max_technical_volume_hm3": 50,
        "useful_volume_hm3": 45,
        "total_volume_hm3": 50.5,
        "useful_energy_gwh": 90,
        "min_guide_curve_hm3": list(range(10, 22)),
    }
    assert (str(submission.declared_on), lake.spill_level_m, lake.other_uses) == ("2031-05-17", None, None)
    assert lake.conversion_factor_gwh_per_hm3 == 2
    assert "no place for them: operator." in said["notes"][-1]
    assert compliance.check(submission).verdict == "incomplete"


def test_units_become_their_plant(tmp_path):
    answer("import", "paratec", registry(tmp_path, UNITS), "--out", tmp_path / "out")
    (plant,) = compliance.load(tmp_path / "out").plants
    assert (plant.name, plant.meter_code, str(plant.in_operation_since)) == ("INVENTADA",) * 2 + (
        "2010-01-01",
    )
    assert [(unit.id, unit.net_capacity_mw) for unit in plant.units] == [
        ("inventada_1", 25),
        ("inventada_2", 25),
    ]
    assert plant.declared.net_capacity_mw is None


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"data": [{"reservoir": "A"', "not whole JSON"),
        ("[" * 100_000, "not whole JSON"),
        ('[{"reservoir": "\\ud800"}]', "not whole JSON"),
        ('[{"reservoir": "A", "deadVolume": 1, "deadVolume": 2}]', "deadVolume twice"),
        ('[{"reservoir": "A", "deadVolume": NaN}]', "deadVolume: Write a number"),
        ('{"data": [7]}', "not PARATEC's list"),
        ([], "not PARATEC's list"),
        ([LAKE, LAKE], "missing or repeated"),
        ([{"name": "A"}], "missing or repeated"),
        ([UNIT, UNIT], "elementName: The name is missing or repeated"),
        ([UNIT | {"fpoDate": "pronto"}], "fpoDate: Write a date"),
        ([UNIT | {"maxOperatingP": "25 MW"}], "maxOperatingP: Write a number"),
        ([AGGREGATE], "no entry La Pena 2"),
        ([LAKE | {"operatingCurve": [CURVE | {"may": None}]}], "may: Write a number"),
        ([LAKE | {"operatingCurve": "x"}], "operatingCurve: This is not a list"),
        ([LAKE, AGGREGATE | {"minPhysicalLevel": 3}], "An aggregate has no"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_faulty_registry_is_explained_and_nothing_is_written(tmp_path, content, words):
    source = registry(tmp_path, content)
    (problem,) = answer("import", "paratec", source, "--out", tmp_path / "out", exit_code=2)["problems"]
    assert problem["source"].startswith(source.name)
    assert words in problem["message"]
    assert not (tmp_path / "out").exists()
