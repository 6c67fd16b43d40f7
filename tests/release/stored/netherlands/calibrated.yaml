# A complete spec: it runs anywhere, without the data.
format: 1
model: inaction
name: netherlands
description: Dutch owners in 2005 under a 6% transfer tax, moving once in 17 years.
currency: EUR
source: Parameters of Wigt, Romijn and van Dijk (CPB), for 2005.
synthetic: false
assumptions:
- other moving costs of 4%. The paper finds no single estimate, and tries totals of 2% to 20%.
parameters:
  volatility: 0.2477871216872693
  drift: -0.0032
  discount_rate: 0.05
  other_costs: 0.04
  noise: 0.3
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
    mean_stay: 17.0
  free: []
solver:
  lattice_nodes: 250
  seed: 0
reforms:
  two-percent:
    policy:
      transaction_tax: 0.02
    description: cut the tax to 2% for good
  five-percent:
    policy:
      transaction_tax: 0.05
    description: cut the tax by one point
  abolish:
    policy:
      transaction_tax: 0
    description: abolish the tax and do without its revenue
  holiday:
    policy:
      holiday:
        tax: 0.02
        years: 1
    description: cut the tax to 2% for one year, as announced in 2011
