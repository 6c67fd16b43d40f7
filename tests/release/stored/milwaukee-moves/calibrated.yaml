# A complete spec: it runs anywhere, without the data.
format: 1
model: inaction
name: milwaukee-moves
description: Volatility estimated from Milwaukee's owners in the 2024 American Community Survey.
currency: USD
source: U.S. Census Bureau, American Community Survey 2024, 1-year Public Use Microdata Sample.
synthetic: false
assumptions:
- a 2% transaction tax, other moving costs of 4%, and the Dutch preferences, drift and user cost (4.34%
  of value). These are not Wisconsin's, so the results are an illustration.
- income before tax stands in for disposable income.
parameters:
  volatility: 0.14900577323911382
  drift: -0.0032
  discount_rate: 0.05
  other_costs: 0.04
  noise: 0.7329799422460244
  noise_mean: -0.4690516247315827
  housing_share: 0.145
  minimum_housing: 0.3570754
  house_value: 370955.0
  user_cost: 16110.0
  households: 405145.0
policy:
  transaction_tax: 0.02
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
  abolish:
    policy:
      transaction_tax: 0
    description: abolish the tax and do without its revenue
  holiday:
    policy:
      holiday:
        tax: 0.01
        years: 1
    description: halve the tax for one year
