# The Dutch transfer tax, in the moving model of Wigt, Romijn and van Dijk.
format: 1
model: inaction
name: netherlands
description: Dutch owners in 2005 under a 6% transfer tax, moving once in 17 years.
currency: EUR
labels: {transaction_tax: transfer tax}
source: Parameters of Wigt, Romijn and van Dijk (CPB), for 2005.
assumptions:
  - other moving costs of 4%. The paper finds no single estimate, and tries totals of 2% to 20%.

parameters:
  drift: -0.0032                         # desired housing grows by 0.32% a year
  discount_rate: 0.05
  other_costs: 0.04
  noise: 0.30                            # the paper's estimate at these costs; for densities only
  housing_share: 0.145
  minimum_housing: 0.3570754             # in average houses
  house_value: 268094
  user_cost: 11643                       # a year in the average house
  households: 3644000

policy:
  transaction_tax: 0.06

calibration:
  targets: {mean_stay: 17}               # sets the volatility

reforms:
  two-percent:
    description: cut transfer tax permanently
    policy: {transaction_tax: 0.02}
  five-percent:
    description: cut transfer tax by one point
    policy: {transaction_tax: 0.05}
  abolish:
    description: abolish transfer tax, with no tax to replace it
    policy: {transaction_tax: 0}
  holiday:
    description: a one-year transfer tax holiday, like that announced in 2011
    policy: {holiday: {tax: 0.02, years: 1}}
