# A real survey in the moving model. The tax, the costs and the preferences are assumed.
format: 1
model: inaction
name: milwaukee-moves
description: Volatility estimated from Milwaukee's owners in the 2024 American Community Survey.
currency: USD
labels: {transaction_tax: transfer tax}
source: U.S. Census Bureau, American Community Survey 2024, 1-year Public Use Microdata Sample.
assumptions:
  - >-
    a 2% transaction tax, other moving costs of 4%, and the Dutch preferences, drift and user cost
    (4.34% of value). These are not Wisconsin's, so the results are an illustration.
  - income before tax stands in for disposable income.

data:
  file: data/acs2024_milwaukee.csv
  value: VALP
  income: HINCP
  weight: WGTP
  where: {TEN: [1, 2]}                   # owners, with and without a mortgage
  years_at_address: MV                   # a class code, not years
  tenure_codes: [1, 2, 3, 4, 5, 6, 7]
  tenure_from: [0, 1, 2, 5, 10, 20, 30]

parameters:
  other_costs: 0.04                      # null estimates it, but this survey cannot identify it
  house_value: 370955                    # the survey's weighted mean
  user_cost: 16110
  households: 405145                     # the sum of the owners' weights
  noise_mean: null                       # estimated: Dutch preferences miss the level of housing

policy: {transaction_tax: 0.02}
calibration: {method: joint}

reforms:
  abolish:
    description: abolish transfer tax, with no tax to replace it
    policy: {transaction_tax: 0}
  holiday:
    description: a one-year holiday that halves transfer tax
    policy: {holiday: {tax: 0.01, years: 1}}
