# Fictional. Its outage awaits an auditor, who accepted it in the two workbooks beside this folder.
format: 1
agent: {name: Generadora Ficticia S.A.}
declared_on: 2025-12-10
plants:
  - id: central
    connection_contract_mw: 80
    metering: metering.csv
    units: [{id: u1, net_capacity_mw: 36}, {id: u2, net_capacity_mw: 36}]
    outages: [{units: u1, start: 2024-05-01, end: 2024-05-31}]
    penstock_flows_m3s: 36
    declared: {net_capacity_mw: 72, generation_arc_m3s: 36}
