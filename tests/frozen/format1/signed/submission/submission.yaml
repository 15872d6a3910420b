format: 1
agent:
  name: Ficticia S.A.
declared_on: '2025-12-10'
plants:
- id: alto
  connection_contract_mw: 60
  meter_code: ALTO
  metering: metering.csv
  conversion_factor_mw_per_m3s: 2
  declared:
    net_capacity_mw: 50
    generation_arc_m3s: 25
