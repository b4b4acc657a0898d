# Study 2: what each rule saves the DP. All 25 classes at 40 orders, and the hardest class over N.
notebook: dp_pruning.ipynb
parameters:
  seeds: 20
  max_states: 200000
grid:
  - family: [unit, fab, daily, chips]
    n: 40
  - family: [unit, fab, daily, chips]
    n: [10, 20, 80, 160]
    tf_values: [[0.6]]
    rdd_values: [[0.2]]
