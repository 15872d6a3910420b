# Two fictional plants with what ENFICC needs, and two overstated figures. Every name and figure is invented.
format: 1
agent: {name: Hidroeléctrica La Palma S.A. (ficticia)}
declared_on: 2025-12-10

rivers:
  - {id: rio_palma, name: Río Palma, flows: flows.csv, flows_to: embalse}

reservoirs:
  - id: embalse
    name: Embalse La Palma
    spills_to: el_salto
    declared: {min_technical_volume_hm3: 20, max_technical_volume_hm3: 220}

plants:
  - id: la_palma
    name: La Palma
    draws_from: embalse
    discharges_to: el_salto
    conversion_factor_mw_per_m3s: 2.55  # above its test
    factor_test: {factor_mw_per_m3s: 2.5}
    declared: {net_capacity_mw: 120, ihf_pct: 4}
  - id: el_salto
    name: El Salto
    conversion_factor_mw_per_m3s: 0.8
    penstock_flows_m3s: [10, 10]
    declared: {net_capacity_mw: 20, ihf_pct: 6, generation_arc_m3s: 25}  # above its penstocks
