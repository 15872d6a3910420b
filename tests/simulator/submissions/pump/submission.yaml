# Fictional.
format: 1
agent: {name: Generadora Ficticia S.A.}
declared_on: '2025-12-10'
rivers:
- {id: rio, flows: rio.csv}
reservoirs:
- id: M
  declared: {min_technical_volume_hm3: 0, max_technical_volume_hm3: 12, useful_volume_hm3: 12}
plants:
- id: pa
  draws_from: M
  conversion_factor_mw_per_m3s: 8
  declared: {net_capacity_mw: 288, generation_arc_m3s: 36}
pumps:
- id: bombeo
  from: rio
  to: M
  nameplate_flows_m3s: [60]
  declared: {pumping_arc_m3s: 60}
simulation: {start: 2001-01, end: 2003-12}
