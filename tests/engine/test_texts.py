"""A required text is missing only where it plainly says nothing."""

import pytest

from tests.rules.world import expect


@pytest.mark.parametrize(
    ("text", "status", "is_claim"),
    [
        ("Oficio 12 de 2025", "pass", False),
        ("No. 12 de 2025", "pass", False),
        ("No hay retorno: el agua va a otra cuenca (oficio 12 de 2025)", "pass", True),
        ("Sin retorno según la empresa de acueducto", "pass", True),
        ("Ninguno retorna por el oficio 12", "pass", True),
        ("Pendiente, lo entrega la corporación", "not_evaluated", True),
        ("No hay retorno", "not_evaluated", True),
        ("Ningún caudal regresa al embalse", "not_evaluated", True),
        ("Pendiente del canal medida por la corporación", "not_evaluated", True),
        ("Sin fuente; ver anexo", "not_evaluated", True),
        ("Sin estudio 1", "not_evaluated", True),
        ("No aplica (2025)", "not_evaluated", False),
        ("Sin datos, por confirmar", "not_evaluated", False),
        ("N/A - N/A", "not_evaluated", False),
        ("Pendiente para 2026", "not_evaluated", False),
        ("No aplica, no hay estudio", "not_evaluated", False),
        ("No se cuenta con esa información todavía.", "not_evaluated", False),
        ("N. A.", "not_evaluated", False),
    ],
)
def test_a_text_that_opens_like_a_filler_is_a_claim(tmp_path, text, status, is_claim):
    report = expect(tmp_path, "a11.return_factor", "town", {"town.return_source": text}, status)
    assert [claim.kind for claim in report.claims] == (["unclear_text"] if is_claim else [])
