# Study 3: lots from a fiftieth of an order to ten orders. Nine classes at 40 orders, one at 100.
notebook: lot_size.ipynb
parameters:
  seeds: 20
  max_states: 200000
grid:
  - family: [unit, fab, daily, chips]
    n: 40
    tf_values: [[0.4, 0.6, 0.8]]
    rdd_values: [[0.2, 0.6, 1.0]]
  - family: [unit, fab, daily, chips]
    n: 100
    tf_values: [[0.6]]
    rdd_values: [[0.2]]
