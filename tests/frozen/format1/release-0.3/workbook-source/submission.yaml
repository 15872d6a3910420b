# Fictional. It uses every field and option of format 1 in release 0.3, and is not meant to be compliant.
# The two stored workbooks beside this folder hold the same submission.
format: 1
agent: {name: "=Ficticia & <Cía.>", code: "010"}
declared_on: 2025-12-10
simulation: {start: 2020-01, end: 2020-02, system_energy_target_mwh: energy.csv}

reservoirs:
  - id: alto
    name: Embalse Ñandú
    sddp: {system: co, code: 12, station: "007", loss: 0.00001, points: [1, 2.5], notes: {a: null}}
    bathymetry: survey.csv
    surveyed_on: 2024-03-04
    spill_level_m: 1055.25
    restriction: {level_m: 1055, source: Resolución 12}
    source_seepage_m3s: 0.25
    conversion_factor_gwh_per_hm3: 0.58
    regulation_over_one_day: false
    flood_control: true
    other_uses: false
    licence_requires: [flood_volume, min_guide_curve, max_guide_curve]
    studies: {flood_volume: "Crecientes; 2019", min_guide_curve: "1-2", max_guide_curve: "NO"}
    flood_levels_m: [1041, 1042, 1043, 1044, 1045, 1046, 1047, 1048, 1049, 1050, 1051, 1052]
    daily_volumes: daily.csv
    spills_to: bajo
    evaporation_mm: -12.5
    seepage: {coefficient: 0.002, datum_level_m: 1001, exponent: 1.5}
    min_outflow_m3s: 0
    outlet_capacity_m3s: 120
    initial_level_m: 1050
    recorded_levels: levels.csv
    intakes:
      - {id: a, orientation: horizontal, invert_level_m: 1012, height_m: 4, width_m: 3, plant: uno,
         units: [u1, "u;2"], method: gordon_asymmetric}
      - {id: b, orientation: vertical, invert_level_m: 1013, diameter_m: 2.5, design_flow_m3s: 9,
         method: own_study, submergence_m: 3.3, study: Modelo físico}
    declared:
      min_physical_level_m: 1012
      min_technical_level_m: 1021
      max_physical_level_m: 1055
      dead_volume_hm3: 8
      min_technical_volume_hm3: 14.5
      max_technical_volume_hm3: 144.5
      useful_volume_hm3: 130
      total_volume_hm3: 152.5
      flood_volume_hm3: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]
      min_guide_curve_hm3: 30
      max_guide_curve_hm3: 140
      seepage_m3s: 0.3
      useful_energy_gwh: 75.4
  - id: bajo
    owner: Vecina S.A.
    seepage_curve: seepage.csv
    area_curve: area.csv
    intakes:
      - {id: a, orientation: horizontal, invert_level_m: 1, method: gordon_symmetric}
      - {id: b, orientation: horizontal, invert_level_m: 2, method: hecker, tower: Torre 1}
      - {id: c, orientation: horizontal, invert_level_m: 3, method: knauss, for_generation: false}
  - id: "007"
    aggregate_of: [alto, bajo]

plants:
  - id: uno
    name: Central Uno
    sddp: {code: 1}
    draws_from: alto
    discharges_to: bajo
    spills_to: bajo
    connection_contract_mw: 75
    metering: hourly.csv
    meter_code: UNO1
    in_operation_since: 1899-12-31
    units:
      - {id: u1, net_capacity_mw: 37, nameplate_flow_m3s: 18}
      - {id: "u;2", net_capacity_mw: 36, nameplate_flow_m3s: 17}
    outages:
      - {units: [u1, "u;2"], start: 2022-01-02, end: 2022-02-01}
    penstock_flows_m3s: [20, 1.234]
    conversion_factor_mw_per_m3s: 2.09
    physical_change: Túnel nuevo
    efficiency: 0.88
    tailwater_level_m: 800
    conversion_factor_curve: factor.csv
    head_loss_s2_per_m5: 0.00004
    energy_target_mwh: 18000
    recorded_energy: energy.csv
    declared: {net_capacity_mw: 74, generation_arc_m3s: 35.41, firm_energy_mwh_per_year: 200000,
               ihf_pct: 4.1234, enficc_kwh_per_day: 480000, enficc_pss_pct: 98}
    factor_test: {factor_mw_per_m3s: 2.0912, tested_on: 2024-06-07, for_audit: true}
    availability: {operating_h: 20000, forced_outage_h: 800, derated_h: 57.5}
    min_flow_m3s: 2
  - id: dos
    commissioning: {basis: design, power_mw: 20.8, transformer_efficiency: 0.99, auxiliaries_mw: 0.2}
    tailwater_curve: tailwater.csv
    energy_target_mwh: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
    units: [{id: g}]
    availability: {guaranteed: true}
    metering: {file: stamped.csv, stamps: end}
  - id: tres
    owner: Vecina S.A.
    commissioning: {basis: acceptance_test, power_mw: 5}
    centrally_dispatched: false
    declared: {availability_pct: 41.5}
    energy_target_mwh: energy.csv

chains:
  - id: cadena
    name: Cadena
    owner: Vecina S.A.
    sddp: {code: 2}
    plants: [dos, tres]
    connection_contract_mw: 25
    metering: xm.csv
    meter_code: CDNA
    outages: [{units: dos.g, start: 2023-05-06, end: 2023-05-07}]
    declared: {net_capacity_mw: 24, enficc_kwh_per_day: 96000, enficc_pss_pct: 95}

rivers:
  - {id: claro, owner: Vecina S.A.,
     name: Río Claro, sddp: {station: 3}, flows: flows.csv, flows_to: alto, drainage_area_km2: 1000}

minor_series:
  - id: azul
    name: Quebrada Azul
    sddp: {station: 4}
    principal: claro
    method: area_ratio
    flows: flows.csv
    flows_to: alto
    drainage_area_km2: 145
    declared: {factors: 0.15}
  - {id: honda, owner: Vecina S.A., principal: claro, method: mean_ratio, monthly_mean_m3s: 0.3}

conduits:
  - {id: canal, name: Canal, sddp: {code: 5}, from: azul, to: alto, design_flow_m3s: 2.5, physical_change: Revestido,
     owner: Vecina S.A., min_flow_m3s: 0.1, in_service_from: 2001-02, in_service_until: 2040-11,
     declared: {discharge_arc_m3s: 2.4}}

pumps:
  - {id: bombeo, name: Bombeo, sddp: {code: 6}, from: honda, to: alto, nameplate_flows_m3s: 0.6,
     owner: Vecina S.A., min_flow_m3s: 0, in_service_from: 2003-04, in_service_until: 2041-12,
     physical_change: Bomba nueva, declared: {pumping_arc_m3s: 0.5}}

withdrawals:
  - {id: acueducto, name: Acueducto, sddp: {code: 7}, from: alto, returns_to: bajo, demand_source: Proyección,
     owner: Vecina S.A., source_demand_m3s: 1.5, source_return_factor_pct: 71, demand_by_year_m3s: [1.5, 1.55, 1.6],
     return_source: Informe, declared: {demand_m3s: 1.5, return_factor_pct: 70}}
