# An economy stated outright, with no data and no calibration, like the paper's Figure 1: log
# quality and log income are jointly normal, with standard deviations and a correlation of 0.5.
format: 1
model: assignment
name: lognormal
description: A stylised, synthetic economy whose qualities and shocks are stated, not calibrated.
synthetic: true
assumptions:
  - the level of incomes and the price of the cheapest house.

economy:                 # z is the normal quantile of each of 40 types' middle rank
  lowest_value: 100000
  # 0.5 z
  quality: [
    -1.1207, -0.8902, -0.7671, -0.6782, -0.6067, -0.5458, -0.4921, -0.4436, -0.3989, -0.3572,
    -0.3178, -0.2804, -0.2444, -0.2096, -0.1759, -0.1429, -0.1106, -0.0787, -0.0471, -0.0157,
    0.0157, 0.0471, 0.0787, 0.1106, 0.1429, 0.1759, 0.2096, 0.2444, 0.2804, 0.3178, 0.3572,
    0.3989, 0.4436, 0.4921, 0.5458, 0.6067, 0.6782, 0.7671, 0.8902, 1.1207]
  # 40,000 exp(0.25 z - 0.25^2 / 2)
  income: [
    22138, 24841, 26419, 27620, 28625, 29510, 30313, 31058, 31759, 32428, 33073, 33699, 34310,
    34911, 35505, 36096, 36684, 37274, 37868, 38467, 39074, 39693, 40324, 40973, 41641, 42333,
    43054, 43808, 44603, 45447, 46350, 47327, 48396, 49585, 50934, 52508, 54419, 56892, 60506,
    67896]

parameters:
  elasticity: 1
  other_costs: 0
  shock_sd: 0.433        # 0.5 sqrt(1 - 0.5^2): the spread of log income within a type
  drift: [0, 0, 0]

policy: {transaction_tax: 0.04}

reforms:
  property-tax:
    description: replace the transaction tax by a yearly property tax
    policy: {transaction_tax: 0}
    balance: property_tax
