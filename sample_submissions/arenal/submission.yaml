# Lake Arenal, Costa Rica: a real reservoir, with published figures only.
# Source: J. M. Goitia Antezana, MSc thesis, CATIE, 1995, with data from the
# Instituto Costarricense de Electricidad (ICE). The tables were transcribed by OCR.
#
# ICE filed no such declaration, and the Acuerdo does not apply in Costa Rica.
# Intakes, contract and metering are not published, so the annexes stay incomplete.
# At the published firm energy, the lake is spent in 1995-05, as the record ends.
format: 1
agent: {name: "Lago Arenal (Goitia Antezana, 1995)"}
declared_on: 1995-12-01  # the year of the thesis

rivers:
  - id: arenal_inflow
    name: Aportes al lago Arenal
    flows: inflows.csv
    flows_to: arenal_reservoir

reservoirs:
  - id: arenal_reservoir
    name: Lago Arenal
    bathymetry: bathymetry.csv
    evaporation_mm: [88.8, 94.95, 130.8, 139.85, 113.25, 87, 76.95, 81.25, 82.65, 82.85, 70.3, 76.55]
    initial_level_m: 536.62
    recorded_levels: recorded_levels.csv
    declared:
      min_technical_level_m: 522
      max_physical_level_m: 546

plants:
  - id: arenal
    name: Central Arenal
    draws_from: arenal_reservoir
    # The thesis says 0.85, but its runs over the record fit 0.86.
    efficiency: 0.86
    tailwater_level_m: 329.78
    # 640,800 MWh a year, in the thesis's monthly shares.
    energy_target_mwh: [67284, 68565.6, 78177.6, 77536.8, 64720.8, 45496.8, 42933.6, 39729.6, 33962.4, 31399.2, 41011.2, 49982.4]
    recorded_energy: recorded_energy.csv
    declared:
      net_capacity_mw: 157  # 157.398 MW installed, in whole MW
      generation_arc_m3s: 91
      firm_energy_mwh_per_year: 640800
