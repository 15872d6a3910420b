# A fictional cascade that uses all 14 annexes. Every name and figure is invented.
# Embalse Turpial -> Central Turpial -> Garza Alta -> Garza Baja -> La Ceiba
format: 1
agent: {name: Hidroeléctrica del Turpial S.A. (ficticia), code: HTUR}
declared_on: 2025-12-10

rivers:
  - id: rio_turpial
    name: Río Turpial
    flows: flows_turpial.csv
    flows_to: embalse_turpial
    drainage_area_km2: 820
  - id: rio_cedro
    name: Río Cedro
    flows: flows_cedro.csv
    flows_to: embalse_turpial
  - id: rio_garzas
    name: Río Garzas
    flows: flows_garzas.csv
    flows_to: garza_alta

minor_series:
  - id: quebrada_azul
    name: Quebrada Azul
    principal: rio_turpial
    method: area_ratio
    drainage_area_km2: 74
    declared: {factors: 0.09}
  - id: quebrada_honda
    name: Quebrada Honda
    principal: rio_turpial
    method: mean_ratio
    monthly_mean_m3s: [0.55, 0.49, 0.78, 1.64, 2.2, 1.51, 1.17, 1.0, 1.22, 2.01, 2.16, 1.11]
    declared:
      factors: [0.04, 0.04, 0.05, 0.06, 0.06, 0.05, 0.05, 0.05, 0.05, 0.06, 0.06, 0.05]

reservoirs:
  - id: embalse_turpial
    name: Embalse Turpial
    bathymetry: bathymetry.csv
    surveyed_on: 2023-08-22
    spill_level_m: 1575
    intakes:
      - id: bocatoma
        orientation: horizontal
        invert_level_m: 1520
        diameter_m: 4.5
        plant: central_turpial
        method: gordon_asymmetric
    flood_control: true
    other_uses: true
    flood_levels_m: [1575, 1575, 1575, 1572, 1572, 1575, 1575, 1575, 1575, 1572, 1572, 1575]
    studies:
      flood_volume: Estudio de tránsito de crecientes, 2018 (ficticio)
      min_guide_curve: Plan de manejo del embalse, 2021 (ficticio)
      max_guide_curve: Plan de manejo del embalse, 2021 (ficticio)
    daily_volumes: daily_volumes.csv
    spills_to: garza_alta
    evaporation_mm: 45
    outlet_capacity_m3s: 250
    declared:
      min_physical_level_m: 1520
      min_technical_level_m: 1530
      max_physical_level_m: 1575
      dead_volume_hm3: 13.5
      min_technical_volume_hm3: 20.5
      max_technical_volume_hm3: 289.5
      useful_volume_hm3: 269
      total_volume_hm3: 303
      flood_volume_hm3: [0, 0, 0, 29.4, 29.4, 0, 0, 0, 0, 29.4, 29.4, 0]
      min_guide_curve_hm3: [70, 60, 50, 50, 50, 60, 70, 70, 60, 50, 60, 70]
      max_guide_curve_hm3: [289.5, 289.5, 280, 260.1, 260.1, 289.5, 289.5, 289.5, 280, 260.1, 260.1, 289.5]

plants:
  - id: central_turpial
    name: Central Turpial
    draws_from: embalse_turpial
    discharges_to: garza_alta
    connection_contract_mw: 125
    in_operation_since: 1994-06-01
    meter_code: TRPL
    metering: metering.csv
    units:
      - {id: u1, net_capacity_mw: 60, nameplate_flow_m3s: 25}
      - {id: u2, net_capacity_mw: 60, nameplate_flow_m3s: 25}
    conversion_factor_mw_per_m3s: 2.466
    factor_test: {factor_mw_per_m3s: 2.4712, tested_on: 2023-03-14}
    availability: {operating_h: 21400, forced_outage_h: 610, derated_h: 185}
    efficiency: 0.89
    tailwater_level_m: 1270
    energy_target_mwh: 42000
    declared: {net_capacity_mw: 120, generation_arc_m3s: 48.66, ihf_pct: 3.612, enficc_kwh_per_day: 1343724}

  # These two share a meter, so the chain below answers for them and declares their ENFICC.
  - id: garza_alta
    name: Garza Alta
    discharges_to: garza_baja
    units: [{id: u1, net_capacity_mw: 9}, {id: u2, net_capacity_mw: 9}]
    penstock_flows_m3s: [25, 25]
    conversion_factor_mw_per_m3s: 0.37
    factor_test: {factor_mw_per_m3s: 0.3704, tested_on: 2023-03-16}
    availability: {operating_h: 21100, forced_outage_h: 900, derated_h: 90}
    declared: {net_capacity_mw: 18, generation_arc_m3s: 50, ihf_pct: 4.5}
  - id: garza_baja
    name: Garza Baja
    discharges_to: la_ceiba
    units: [{id: u1, net_capacity_mw: 12}]
    penstock_flows_m3s: [50]
    conversion_factor_mw_per_m3s: 0.25
    factor_test: {factor_mw_per_m3s: 0.2506, tested_on: 2023-03-17}
    availability: {operating_h: 20950, forced_outage_h: 1050, derated_h: 50}
    declared: {net_capacity_mw: 12, generation_arc_m3s: 50, ihf_pct: 5}

  # Not yet in operation, so its design stands in for metering, and the table gives its IHF.
  - id: la_ceiba
    name: La Ceiba
    in_operation_since: 2026-09-01
    connection_contract_mw: 10
    commissioning: {basis: design, power_mw: 9.6, transformer_efficiency: 0.99, auxiliaries_mw: 0.15}
    penstock_flows_m3s: [21, 21]
    conversion_factor_mw_per_m3s: 0.22
    declared: {net_capacity_mw: 9, generation_arc_m3s: 42, ihf_pct: 15, enficc_kwh_per_day: 136140}

chains:
  - id: cadena_garzas
    name: Cadena Garzas
    plants: [garza_alta, garza_baja]
    connection_contract_mw: 32
    meter_code: GRZS
    metering: metering.csv
    declared: {net_capacity_mw: 30, enficc_kwh_per_day: 383668}

conduits:
  - id: tunel_azul
    name: Túnel Azul
    from: quebrada_azul
    to: embalse_turpial
    design_flow_m3s: 3.2
    declared: {discharge_arc_m3s: 3.2}

pumps:
  - id: bombeo_honda
    name: Bombeo Honda
    from: quebrada_honda
    to: embalse_turpial
    nameplate_flows_m3s: [0.5, 0.5, 0.5]
    declared: {pumping_arc_m3s: 1.4}

withdrawals:
  - id: acueducto
    name: Acueducto regional
    from: embalse_turpial
    returns_to: garza_alta
    demand_source: Proyección de demanda del acueducto, 2025 (ficticia)
    return_source: Informe de vertimientos del alcantarillado, 2025 (ficticio)
    source_demand_m3s: [2.2, 2.2, 2.1, 1.8, 1.8, 1.9, 2.1, 2.1, 2, 1.8, 1.8, 2]
    source_return_factor_pct: 65
    declared:
      demand_m3s: [2.2, 2.2, 2.1, 1.8, 1.8, 1.9, 2.1, 2.1, 2, 1.8, 1.8, 2]
      return_factor_pct: 65
