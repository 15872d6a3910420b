# Fictional. Its plant is declared as new, which both its meter and the previous declaration contradict.
# An auditor accepted that in the two workbooks beside this folder.
format: 1
agent: {name: Generadora Ficticia S.A.}
declared_on: 2025-12-10
rivers:
  - {id: claro, flows: flows.csv, flows_to: embalse}
reservoirs:
  - id: embalse
    spills_to: salto
    declared: {min_technical_volume_hm3: 10, max_technical_volume_hm3: 60}
plants:
  - id: central
    draws_from: embalse
    discharges_to: salto
    in_operation_since: 2026-06-01
    connection_contract_mw: 80
    metering: metering.csv
    commissioning: {basis: design, power_mw: 75, transformer_efficiency: 0.98, auxiliaries_mw: 1.5}
    conversion_factor_mw_per_m3s: 2
    declared: {net_capacity_mw: 72, ihf_pct: 0, enficc_kwh_per_day: 480000, firm_energy_mwh_per_year: 150000}
  - id: salto
    connection_contract_mw: 30
    metering: salto.csv
    conversion_factor_mw_per_m3s: 1
    declared: {net_capacity_mw: 30, ihf_pct: 0, firm_energy_mwh_per_year: 70000}
