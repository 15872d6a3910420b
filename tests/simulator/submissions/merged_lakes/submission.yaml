# Fictional.
format: 1
agent: {name: Generadora Ficticia S.A.}
declared_on: '2025-12-10'
rivers:
- {id: rA, flows: rA.csv, flows_to: A}
- {id: rc, flows: rc.csv, flows_to: C}
reservoirs:
- id: A
  spills_to: pa
  declared: {min_technical_volume_hm3: 0, max_technical_volume_hm3: 400.0, useful_volume_hm3: 400.0}
- id: C
  declared: {min_technical_volume_hm3: 0, max_technical_volume_hm3: 100, useful_volume_hm3: 100}
plants:
- id: pa
  conversion_factor_mw_per_m3s: 8
  declared: {net_capacity_mw: 160, generation_arc_m3s: 20}
- id: pc
  draws_from: C
  conversion_factor_mw_per_m3s: 4
  declared: {net_capacity_mw: 240, generation_arc_m3s: 60}
