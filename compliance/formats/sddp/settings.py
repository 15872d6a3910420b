"""The study's settings in sddp.dat: its start, its stages, and whether dated changes count."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

from compliance.formats.sddp.layouts import YEARS

_WEEKLY, _MONTHLY, _QUARTERLY = 1, 2, 3


@dataclass(frozen=True)
class SddpSettings:
    starts_on: date | None = None
    is_dynamic: bool = True  # SDDP reads mhidro only then
    is_weekly: bool = False

    def comment(self) -> str:
        """What an export leaves in the header of sistem.dat, as it writes no sddp.dat."""
        return f"INICIO {self.starts_on}{'' if self.is_dynamic else ' ESTATICA'}"


def from_comment(header: str) -> SddpSettings:
    with suppress(ValueError):
        match = re.search(r"INICIO (\d{4}-\d\d-\d\d)( ESTATICA)?", header)
        if match and (day := date.fromisoformat(match[1])).year in YEARS:
            return SddpSettings(day, is_dynamic=not match[2])
    return SddpSettings()


def from_sddp_dat(text: str) -> SddpSettings:
    def setting(label: str) -> int | None:
        match = re.search(rf"(?mi)^{label}[ \t]+(\d{{1,4}})\b", text)
        return int(match[1]) if match else None

    length, year = setting("ETAPA") or _MONTHLY, setting(r"A\S{1,2}O INICIAL")  # ANO, A~NO or AÑO
    before = (setting("MES/SEMANA INICIAL") or 1) - 1
    starts_on = None
    if year and year in YEARS:
        months = before * (3 if length == _QUARTERLY else 1)
        if length == _WEEKLY and before < 52:
            starts_on = date(year, 1, 1) + timedelta(weeks=before)
        elif months < 12:
            starts_on = date(year, months + 1, 1)
    return SddpSettings(starts_on, setting(r"TIPO DE CONFIGURACI\SN") == 1, length == _WEEKLY)
