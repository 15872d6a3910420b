"""In a Spanish workbook, one mistake gives one message, in the words on the sheet."""

from datetime import date

import pytest

from compliance import InputError, check, load
from tests.formats.workbook.books import Editor

ENERGY, CONDUITS = "Energía firme (MWh/año)", "Caudales de los conductos de carga (m³/s)"


@pytest.fixture
def book(tmp_path):
    book = Editor(tmp_path, "es")
    for address, value in {"B3": "uno", "C3": "U1", "D3": date(2024, 1, 1), "E3": date(2024, 2, 1)}.items():
        book.book["Indisponibilidades"][address] = value
    book.set("Embalses", "Batimetría", "Curva")
    book.add_sheet("Curva", ("Nivel (m)", "Volumen (Mm³)"), (100, 0), (110, 5), (120, 9))
    return book


def messages(book):
    with pytest.raises(InputError) as caught:
        check(book.save(), lang="es")
    return [f"{problem.source.partition(':')[2]} {problem.message}" for problem in caught.value.problems]


@pytest.mark.parametrize(
    ("sheet", "where", "value", "expected"),
    [
        ("Curva", "B3", None, "Curva!B3 Aquí falta el valor de “Volumen (Mm³)”"),
        ("Curva", "B3", -1, "Curva!B3 El valor de “Volumen (Mm³)” no puede ser negativo"),
        ("Curva", "B3", "cinco", 'Curva!B3 Volumen (Mm³): "cinco" no es un número'),
        ("Embalses", "Batimetría", "Sí", "Batimetría: No hay una hoja Sí"),
        ("Unidades", "B3", "tres", "Unidades!B3 Central: No existe tres"),
        (
            "Centrales",
            "Potencia de diseño o de prueba (MW)",
            50,
            "Origen de la potencia: Va junto con “Potencia",
        ),
        ("Centrales", "Eficiencia", 88, "escriba 88 % como 0,88"),
        ("Centrales", CONDUITS, "10, 5", "Separe varios con punto y coma"),
    ],
)
def test_one_mistake(book, sheet, where, value, expected):
    (book.book[sheet][where] if where[1:].isdigit() else book.cell(sheet, where)).value = value
    (message,) = messages(book)
    assert expected in message


def test_all_that_an_aggregate_may_not_have_is_one_mistake(book):
    book.set("Embalses", "Identificador", "bajo", "D")
    book.set("Embalses", "Agregado de", "bajo")
    book.set("Embalses", "Cota de vertimiento (m)", 120)
    (message,) = messages(book)
    assert "Agregado de: Un agregado no lleva Batimetría, Cota de vertimiento (m)." in message


def test_what_has_one_meaning_is_read(book):
    for label, value in {
        ENERGY: "200 GWh/año",
        CONDUITS: "10 y 12,5",
        "Contrato de conexión (MW)": "NA",
    }.items():
        book.set("Centrales", label, value)
    plant = load(book.save()).plants[0]
    assert (plant.declared.firm_energy_mwh_per_year, plant.connection_contract_mw) == (200_000, None)
    assert (plant.penstock_flows_m3s, plant.outages[0].units) == ((10, 12.5), ("u1",))
