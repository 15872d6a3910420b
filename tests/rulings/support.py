"""A fictional agent that makes claims, and an auditor who fills in the workbook."""

import openpyxl

from tests.support import write_submission

AUDITOR = "Auditoría ficticia"
ONLY = ("--only", "cno512.a1.contract")


def claiming(folder, declared_mw=70, owners=("Ficticia",), agent="Ficticia S.A."):
    """An honest plant, and others over their contract. To name itself as their owner awaits a ruling."""
    plants = [{"id": "propia", "connection_contract_mw": 60, "declared": {"net_capacity_mw": 50}}]
    plants += [
        plants[0] | {"id": f"ajena{at}", "owner": owner, "declared": {"net_capacity_mw": declared_mw}}
        for at, owner in enumerate(owners)
    ]
    return write_submission(folder, agent={"name": agent}, plants=plants)


def fill(path, *answer):
    book = openpyxl.load_workbook(path)
    for column, text in zip("FGH", answer, strict=True):
        book.active[f"{column}2"] = text
    book.save(path)


def rows(path):
    header, *body = openpyxl.load_workbook(path).active.values
    return [dict(zip(header, row, strict=True)) for row in body]


def said(result):
    return " ".join(result.output.split())
