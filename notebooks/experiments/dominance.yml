# Study 1: what Theorems 1-3 decide. A run covers all 25 classes of TF and RDD unless it says so.
notebook: dominance.ipynb
parameters:
  seeds: 20
grid:
  - family: [unit, fab, daily, chips]
    n: [5, 8, 12, 25, 50, 100, 200]
  - family: [unit, fab, daily, chips]
    n: 400
    tf_values: [[0.6]]
    rdd_values: [[0.2]]
