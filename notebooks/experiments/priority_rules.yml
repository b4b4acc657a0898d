# Study 4: the priority rules against the proved optimum. All 25 classes, and nine at 300 orders.
notebook: priority_rules.ipynb
parameters:
  seeds: 20
  max_states: 2000000
grid:
  - family: [unit, fab, daily, chips]
    n: 300
    tf_values: [[0.4, 0.6, 0.8]]
    rdd_values: [[0.2, 0.6, 1.0]]
  - family: [unit, fab, daily, chips]
    n: [100, 30, 10]
