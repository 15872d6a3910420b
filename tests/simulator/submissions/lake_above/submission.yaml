# Fictional.
format: 1
agent: {name: Generadora Ficticia S.A.}
declared_on: '2025-12-10'
rivers:
- {id: r1, flows: r1.csv, flows_to: A}
reservoirs:
- id: A
  spills_to: B
  outlet_capacity_m3s: 60
  declared: {min_technical_volume_hm3: 0, max_technical_volume_hm3: 300, useful_volume_hm3: 300}
- id: B
  declared: {min_technical_volume_hm3: 0, max_technical_volume_hm3: 10, useful_volume_hm3: 10}
plants:
- id: pb
  draws_from: B
  conversion_factor_mw_per_m3s: 4
  energy_target_mwh: 60000
  declared: {net_capacity_mw: 240, generation_arc_m3s: 60, firm_energy_mwh_per_year: 700000}
simulation: {start: 2001-05, end: 2004-12}
