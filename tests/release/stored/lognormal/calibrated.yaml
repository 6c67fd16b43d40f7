# A complete spec: it runs anywhere, without the data.
format: 1
model: assignment
name: lognormal
description: A stylised, synthetic economy whose qualities and shocks are stated, not calibrated.
currency: ""
source: ""
synthetic: true
assumptions:
- the level of incomes and the price of the cheapest house.
economy:
  income: [22138.0, 24841.0, 26419.0, 27620.0, 28625.0, 29510.0, 30313.0, 31058.0, 31759.0, 32428.0, 33073.0,
    33699.0, 34310.0, 34911.0, 35505.0, 36096.0, 36684.0, 37274.0, 37868.0, 38467.0, 39074.0, 39693.0,
    40324.0, 40973.0, 41641.0, 42333.0, 43054.0, 43808.0, 44603.0, 45447.0, 46350.0, 47327.0, 48396.0,
    49585.0, 50934.0, 52508.0, 54419.0, 56892.0, 60506.0, 67896.0]
  value: null
  quality: [-1.1207, -0.8902, -0.7671, -0.6782, -0.6067, -0.5458, -0.4921, -0.4436, -0.3989, -0.3572,
    -0.3178, -0.2804, -0.2444, -0.2096, -0.1759, -0.1429, -0.1106, -0.0787, -0.0471, -0.0157, 0.0157,
    0.0471, 0.0787, 0.1106, 0.1429, 0.1759, 0.2096, 0.2444, 0.2804, 0.3178, 0.3572, 0.3989, 0.4436, 0.4921,
    0.5458, 0.6067, 0.6782, 0.7671, 0.8902, 1.1207]
  lowest_value: 100000.0
parameters:
  elasticity: 1.0
  other_costs: 0.0
  interest_rate: 0.05
  years: 10
  shock_sd: 0.433
  drift: [0.0, 0.0, 0.0]
  reference_shock_sd: 0.433
  quality_scale: 1.0
policy:
  transaction_tax: 0.04
  incidence: buyer
  property_tax: 0.0
calibration:
  method: exact
  targets:
    trade_share: null
    mean_stay: null
    arrivals_share: 0.0
  free: []
figures:
  elasticities: []
  high_tax: null
solver: {}
reforms:
  property-tax:
    policy:
      transaction_tax: 0
    description: replace the transaction tax by a property tax
    balance: property_tax
