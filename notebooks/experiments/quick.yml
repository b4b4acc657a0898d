# A first sweep: the share of pairs that Theorems 1-3 decide, in well under a minute.
notebook: dominance.ipynb
parameters:
  seeds: 5
  tf_values: [0.2, 0.6]
  rdd_values: [0.2, 0.6]
grid:
  family: [unit, fab]
  n: [10, 40]
