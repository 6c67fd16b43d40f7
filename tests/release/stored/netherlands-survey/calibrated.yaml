# A complete spec: it runs anywhere, without the data.
format: 1
model: inaction
name: netherlands-survey
description: Moving costs estimated from 10,000 simulated Dutch owners, on synthetic data.
currency: EUR
source: Simulated from this model with a volatility of 0.2478, other costs of 4% and noise of 0.30. Incomes,
  minimum housing and weights are made up.
synthetic: true
assumptions: []
parameters:
  volatility: 0.23943006676137674
  drift: -0.0032
  discount_rate: 0.05
  other_costs: 0.03269980213794245
  noise: 0.32007627445050696
  noise_mean: 0.0
  housing_share: 0.145
  minimum_housing: 0.3570754
  house_value: 268094.0
  user_cost: 11643.0
  households: 3644000.0
policy:
  transaction_tax: 0.06
  holiday: null
calibration:
  method: null
  targets:
    mean_stay: null
  free: []
solver:
  lattice_nodes: 250
  seed: 0
reforms:
  two-percent:
    policy:
      transaction_tax: 0.02
    description: cut the tax to 2% for good
  holiday:
    policy:
      holiday:
        tax: 0.02
        years: 1
    description: cut the tax to 2% for one year
