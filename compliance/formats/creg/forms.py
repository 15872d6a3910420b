"""The forms' rows, from a submission. Another agent's assets have none."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import TypeVar

import numpy as np

from compliance.core.dates import MONTH
from compliance.core.rounding import half_up
from compliance.formats.creg.declaration import declaration
from compliance.formats.creg.form import Cell, CregForm, FormColumn, Gap, asking, figure, names_in
from compliance.formats.creg.topology import topology
from compliance.language import fold, key_shown, listed, tr
from compliance.model import Asset, Conduit, Plant, Pump, Reservoir, River, Submission, Withdrawal
from compliance.simulator.records import months_in
from compliance.simulator.routing import Routes
from compliance.studies.enficc.ihf import ihf_by_age_pct

A = TypeVar("A", bound=Asset)
_NAME, _RESERVOIR, _FLOW = FormColumn("Nombre"), FormColumn("Embalse"), FormColumn("m3/s", 2)
_FLOWS = (FormColumn("Flujo mínimo (m3/s)", 2), FormColumn("Flujo máximo (m3/s)", 2))
_DATES = (FormColumn("Fecha de entrada (mes, año)"), FormColumn("Fecha de salida (mes, año)"))
# Each curve's heading, and the reservoir's flag that obliges it.
_CURVES = {
    "flood_volume": ("Volumen de espera (Mm3)", "flood_control"),
    "min_guide_curve": ("Curva guía mínima (Mm3)", "other_uses"),
    "max_guide_curve": ("Curva guía máxima (Mm3)", "flood_control"),
}


def forms_of(submission: Submission) -> list[CregForm]:
    """Remedies and notes are in the active language. Formato 3 is for thermal plants."""
    forms = _Forms(submission)
    return [
        forms.plants(),
        topology(submission),
        forms.inflows(),
        forms.volumes(),
        forms.seepage(),
        forms.curves(),
        forms.arcs(8, "Capacidad de Arcos de Descarga", submission.conduits, "discharge_arc_m3s"),
        forms.arcs(9, "Arcos de Bombeo", submission.pumps, "pumping_arc_m3s"),
        forms.generation_arcs(),
        forms.bogota(),
        forms.chivor(),
        forms.demand(),
        *declaration(submission),
    ]


class _Forms:
    def __init__(self, submission: Submission) -> None:
        self.submission, self.names = submission, names_in(submission)

    def _named(self, assets: Iterable[A]) -> list[tuple[str, A]]:
        return [(self.names[asset.id], asset) for asset in assets if not asset.owner]

    def plants(self) -> CregForm:
        plants, day = self._named(self.submission.plants), self.submission.declared_on
        columns = [
            _NAME,
            FormColumn("Capacidad Efectiva Neta (MW)", 2),
            FormColumn("Eficiencia Planta o Unidad (MW/m3/s)", 4),
            FormColumn("IHF (%)", 4),
        ]
        rows = [
            [name, _capacity(p), figure(p, "conversion_factor_mw_per_m3s", 4), _ihf(p, day)]
            for name, p in plants
        ]
        computed = [n for n, p in plants if p.declared.ihf_pct is None and ihf_by_age_pct(p, day) is not None]
        notes = _noted(tr("With no declared IHF, that of the plant's hours or age is used"), computed)
        return CregForm(1, "Plantas o Unidades Hidráulicas", columns, rows, notes)

    def inflows(self) -> CregForm:
        rows: list[list[Cell]] = []
        fed = Routes(self.submission).above
        for name, river in self._named(self.submission.rivers):
            if river.flows or river.id not in fed:  # else it is a junction, or an outfall
                rows += ([name, *cells] for cells in _record(river))
        minor = [name for name, _ in self._named(self.submission.minor_series)]
        title = "Serie Histórica de Caudales Medios Mensuales de los ríos del SIN"
        columns = [FormColumn("Río"), FormColumn("Año", 0), FormColumn("Mes", 0), _FLOW]
        return CregForm(4, title, columns, rows, _noted(tr("Minor series are left out"), minor))

    def volumes(self) -> CregForm:
        rows = []
        for name, reservoir in self._named(self.submission.reservoirs):
            low, high = (figure(reservoir, f"{end}_technical_volume_hm3") for end in ("min", "max"))
            rows.append(
                [name, 0.0 if isinstance(low, Gap) and not reservoir.regulation_over_one_day else low, high]
            )
        columns = [_RESERVOIR, FormColumn("Mínimo Técnico (Mm3)", 2), FormColumn("Máximo Técnico (Mm3)", 2)]
        return CregForm(5, "Embalses", columns, rows)

    def seepage(self) -> CregForm:
        rows = [[name, figure(r, "seepage_m3s")] for name, r in self._named(self.submission.reservoirs)]
        return CregForm(6, "Filtraciones", [_RESERVOIR, _FLOW], rows)

    def curves(self) -> CregForm:
        rows: list[list[Cell]] = []
        for name, reservoir in self._named(self.submission.reservoirs):
            curves = [_curve(reservoir, key, purpose) for key, (_, purpose) in _CURVES.items()]
            if any(curve[0] is not None for curve in curves):
                rows += ([name, month, *cells] for month, cells in enumerate(zip(*curves, strict=True), 1))
        columns = [
            _RESERVOIR,
            FormColumn("Mes", 0),
            *(FormColumn(heading, 2) for heading, _ in _CURVES.values()),
        ]
        return CregForm(7, "Curva de Operación del Embalse", columns, rows)

    def arcs(self, number: int, title: str, assets: Sequence[Conduit | Pump], key: str) -> CregForm:
        rows = [
            [name, figure(arc, "min_flow_m3s"), figure(arc, key), *_service(arc)]
            for name, arc in self._named(assets)
        ]
        return CregForm(number, title, [_NAME, *_FLOWS, *_DATES], rows)

    def generation_arcs(self) -> CregForm:
        plants = self._named(self.submission.plants)
        rows = [[name, figure(p, "min_flow_m3s"), figure(p, "generation_arc_m3s")] for name, p in plants]
        return CregForm(10, "Capacidad Máxima de Arcos de Generación", [_NAME, *_FLOWS], rows)

    def bogota(self) -> CregForm:
        found = {}
        for name in ("Sisga", "Tominé", "Neusa", "Chuza"):
            ids = {r.id for r in self.submission.reservoirs if not r.aggregate_of and _is_called(r, name)}
            found[name] = [c for _, c in self._named(self.submission.conduits) if c.from_ in ids]
        remedy = tr("If it is yours, add the reservoir under this name, and the conduit that leaves it.")
        return self._fixed(11, "Descargas Máximas Embalses de Bogotá", _RESERVOIR, found, remedy)

    def chivor(self) -> CregForm:
        names, conduits = ("Tunjita", "Rucio", "Negro"), self._named(self.submission.conduits)
        found = {name: [c for _, c in conduits if _is_called(c, name)] for name in names}
        # Stretches in line do not add up, and one figure for two tunnels cannot be split.
        claims = [conduit.id for own in found.values() for conduit in own]
        found = {n: own if len(own) == 1 and claims.count(own[0].id) == 1 else [] for n, own in found.items()}
        remedy = tr("If it is yours, give this name to one conduit, which is that tunnel alone.")
        return self._fixed(12, "Capacidad Túneles de Chivor", FormColumn("Túnel"), found, remedy)

    def _fixed(
        self, number: int, title: str, first: FormColumn, found: dict[str, list[Conduit]], remedy: str
    ) -> CregForm:
        rows: list[list[Cell]] = []
        notes = []
        for name, conduits in found.items():
            rows.append([name, _arcs_together(conduits) if conduits else Gap(remedy, name)])
            notes += _noted(tr("{name} takes the arc of", name=name), [self.names[c.id] for c in conduits])
        return CregForm(number, title, [first, _FLOW], rows, notes)

    def demand(self) -> CregForm:
        uses = self._named(self.submission.withdrawals)
        years = max([4, *(len(use.demand_by_year_m3s) for _, use in uses)])
        later_years = [f"Año T+{n}" for n in range(1, years - 1)]
        columns = [_NAME, *(FormColumn(heading, 2) for heading in ("Año T", *later_years, "Año T+n"))]
        rows = [[name, *_demands(use, years), _returned(use)] for name, use in uses]
        varying = [
            n for n, u in uses if not u.demand_by_year_m3s and len(set(u.declared.demand_m3s or ())) > 1
        ]
        notes = _noted(tr("The demand varies by month, and Año T takes the highest"), varying)
        varying = [name for name, use in uses if len(set(use.declared.return_factor_pct or ())) > 1]
        notes += _noted(tr("The return factor varies by month, and the form takes the lowest"), varying)
        low = [name for name, use in uses if _is_under_its_source(use)]
        notes += _noted(tr("Año T is under the source's mean demand, which the audit would count"), low)
        columns.append(FormColumn("Factor de recuperación (%)", 2))
        return CregForm(13, "Demanda de Acueducto y Riego (m3/s)", columns, rows, notes)


def _noted(remark: str, names: Sequence[str]) -> list[str]:
    return [f"{remark}: {listed(names, 12)}."] if names else []


def _capacity(plant: Plant) -> Cell:
    """The audit compares whole MW, so 120.496 must not become 120.50 here and then 121 there."""
    shown = figure(plant, "net_capacity_mw")
    if isinstance(shown, float) and half_up(shown, 0) > half_up(plant.declared.net_capacity_mw or 0.0, 0):
        return half_up(shown - 0.01, 2)
    return shown


def _arcs_together(conduits: Sequence[Conduit]) -> Cell:
    """The audit may round each arc or their sum, so the lower of the two is taken."""
    arcs_m3s = []
    for conduit in conduits:
        if (arc_m3s := conduit.declared.discharge_arc_m3s) is None:
            return asking(conduit, "declared.discharge_arc_m3s")
        arcs_m3s.append(arc_m3s)
    return half_up(min(sum(arcs_m3s), sum(half_up(arc_m3s, 2) for arc_m3s in arcs_m3s)), 2)


def _ihf(plant: Plant, day: date) -> Cell:
    if plant.declared.ihf_pct is None and (computed := ihf_by_age_pct(plant, day)) is not None:
        return half_up(computed, 4)
    return figure(plant, "ihf_pct", 4)


def _record(river: River) -> Iterator[list[Cell]]:
    if not river.flows:
        yield [None, None, asking(river, "flows")]
        return
    months, gap = months_in(river.flows), Gap(tr("Fill the gap in its flows."), river.id)
    flows = dict(zip(months.tolist(), river.flows.frame["flow_m3s"].tolist(), strict=True))
    for month in np.arange(months[0], months[-1] + MONTH).tolist():
        yield [month.year, month.month, half_up(flows[month], 2) if month in flows else gap]


def _curve(reservoir: Reservoir, key: str, purpose: str) -> list[Cell]:
    if volumes_hm3 := getattr(reservoir.declared, f"{key}_hm3"):
        return [half_up(volume, 2) for volume in volumes_hm3]
    if getattr(reservoir, purpose) or key in reservoir.licence_requires:
        return [asking(reservoir, f"declared.{key}_hm3")] * 12
    if getattr(reservoir, purpose) is None and not reservoir.aggregate_of:
        remedy = tr("Give {key}, or answer no in {flag}.", key=f"declared.{key}_hm3", flag=key_shown(purpose))
        return [Gap(remedy, reservoir.id)] * 12
    return [None] * 12


def _service(arc: Conduit | Pump) -> list[Cell]:
    gaps = asking(arc, "in_service_from"), Gap(tr("Give in_service_until, if it is to be retired."), arc.id)
    months = zip((arc.in_service_from, arc.in_service_until), gaps, strict=True)
    return [date.fromisoformat(f"{month}-01") if month else gap for month, gap in months]


def _is_called(asset: Asset, name: str) -> bool:
    return fold(name) in re.findall(r"[a-z]+", fold(f"{asset.name or ''} {asset.id}"))


def _demands(use: Withdrawal, years: int) -> list[Cell]:
    """The demand for each year of the form. With no yearly figures, the first year takes the highest month.

    Any lower figure would be under the source's in some month.
    """
    known = use.demand_by_year_m3s or sorted(use.declared.demand_m3s or ())[-1:]
    return [
        *(half_up(flow, 2) for flow in known),
        *[asking(use, "demand_by_year_m3s")] * (years - len(known)),
    ]


def _returned(use: Withdrawal) -> Cell:
    percents = use.declared.return_factor_pct
    return half_up(min(percents), 2) if percents else asking(use, "declared.return_factor_pct")


def _is_under_its_source(use: Withdrawal) -> bool:
    if not (use.demand_by_year_m3s and use.source_demand_m3s):
        return False
    return half_up(use.demand_by_year_m3s[0], 2) < half_up(sum(use.source_demand_m3s) / 12, 2)
