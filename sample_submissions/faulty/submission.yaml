# A fictional plant, declared with the mistakes that people make. Every name and figure is invented.
format: 1
agent: {name: Hidroeléctrica del Turpial S.A. (ficticia), code: HTUR}
declared_on: 2025-12-10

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
    flood_control: false
    other_uses: false
    declared:
      min_physical_level_m: 1520
      # Mistake: the diameter was taken for a radius, so the velocity came out at a quarter.
      min_technical_level_m: 1525.71
      max_physical_level_m: 1575
      dead_volume_hm3: 13.5
      min_technical_volume_hm3: 11.71
      # Mistake: this is the total volume, dead volume included.
      max_technical_volume_hm3: 303
      useful_volume_hm3: 291.29
      total_volume_hm3: 303

plants:
  - id: central_turpial
    name: Central Turpial
    draws_from: embalse_turpial
    in_operation_since: 2023-06-01
    connection_contract_mw: 125
    meter_code: TRPL
    metering: metering.csv
    units:
      - {id: u1, net_capacity_mw: 60, nameplate_flow_m3s: 25}
      - {id: u2, net_capacity_mw: 60, nameplate_flow_m3s: 25}
    penstock_flows_m3s: [25, 25]
    conversion_factor_mw_per_m3s: 2.466
    efficiency: 0.89
    tailwater_level_m: 1270
    declared:
      # Mistake: this is the contract's figure, and the meter never reached it.
      net_capacity_mw: 125
      generation_arc_m3s: 50
