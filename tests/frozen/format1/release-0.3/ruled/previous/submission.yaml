# Fictional. A year before, the plant was in operation.
format: 1
agent: {name: Generadora Ficticia S.A.}
declared_on: 2024-12-10
plants:
  - {id: central, declared: {net_capacity_mw: 72}}
