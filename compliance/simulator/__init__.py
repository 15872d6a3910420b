"""The monthly water balance of a cascade. docs/en/simulator.md gives its equations.

`build` turns a submission into a `Model`: a `Network` and a `Scenario`. `balance` settles one month, and
`run` chains the months into a `Trace`. That is the operating rule. `optimum` finds what foresight adds
to it, from the linear programme in `schedule`. `gates` and `envelope` serve lakes with small outlets, and
`bound` proves how much no operation exceeds where head or losses vary.
"""
