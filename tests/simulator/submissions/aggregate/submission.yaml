# Fictional.
format: 1
agent: {name: Generadora Ficticia S.A.}
declared_on: '2025-12-10'
reservoirs:
- id: lago
  bathymetry: b.csv
  surveyed_on: '2023-08-22'
  spill_level_m: 1575
  flood_control: false
  other_uses: true
  intakes:
  - {id: toma, orientation: horizontal, invert_level_m: 1520, diameter_m: 4.5, plant: central, method: gordon_asymmetric}
  declared: {min_physical_level_m: 1520, min_technical_level_m: 1530, max_physical_level_m: 1575, dead_volume_hm3: 13.5, 
      min_technical_volume_hm3: 20.5, max_technical_volume_hm3: 289.5, useful_volume_hm3: 269, total_volume_hm3: 303, 
      min_guide_curve_hm3: 200}
  studies: {min_guide_curve: Estudio 2020}
- id: agregado
  aggregate_of: [lago]
  flood_control: false
  other_uses: false
  declared: {max_technical_volume_hm3: 289.5, min_technical_volume_hm3: 20.5, useful_volume_hm3: 269, dead_volume_hm3: 
      13.5, total_volume_hm3: 303}
plants:
- id: central
  draws_from: agregado
  connection_contract_mw: 125
  metering: m.csv
  units:
  - {id: u1, net_capacity_mw: 60, nameplate_flow_m3s: 25}
  - {id: u2, net_capacity_mw: 60, nameplate_flow_m3s: 25}
  conversion_factor_mw_per_m3s: 2.466
  efficiency: 0.89
  tailwater_level_m: 1270
  declared: {net_capacity_mw: 120, generation_arc_m3s: 48.66, firm_energy_mwh_per_year: 600000}
rivers:
- {id: rio, flows: q.csv, flows_to: lago}
simulation: {start: 2020-05, end: 2022-12}
