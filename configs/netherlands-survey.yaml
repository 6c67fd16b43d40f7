# Estimating the moving model from a survey. The Dutch survey is not public, so this one is simulated.
format: 1
model: inaction
name: netherlands-survey
description: Moving costs estimated from 10,000 simulated Dutch owners, on synthetic data.
currency: EUR
labels: {transaction_tax: transfer tax}

# With your own data, remove these two keys.
synthetic: true
source: >-
  Simulated from this model with a volatility of 0.2478, other costs of 4% and noise of 0.30.
  Incomes, minimum housing and weights are made up.

data:
  file: data/netherlands_synthetic.csv
  value: value                           # or `gap: COLUMN` in place of these three
  income: income
  minimum_housing: minimum_housing
  weight: weight
  years_at_address: years

# Volatility, other costs and noise are left out, so they are estimated. The rest are the Dutch
# defaults, which the `netherlands` example spells out.
parameters: {drift: -0.0032, discount_rate: 0.05}
policy: {transaction_tax: 0.06}

calibration:
  method: joint                          # or least_squares, or likelihood
  # targets: {mean_stay: 17}             # imposes the stay on any method

reforms:
  two-percent:
    description: cut transfer tax permanently
    policy: {transaction_tax: 0.02}
  holiday:
    description: a one-year transfer tax holiday
    policy: {holiday: {tax: 0.02, years: 1}}
