# A real survey in the assignment model. The tax, the costs and the trade share are assumed.
format: 1
model: assignment
name: milwaukee
description: Milwaukee's owners in the 2024 American Community Survey, under an assumed 2% tax.
currency: USD
labels: {transaction_tax: transfer tax}
source: U.S. Census Bureau, American Community Survey 2024, 1-year Public Use Microdata Sample.
assumptions:
  - >-
    a 2% transaction tax, no property tax, other costs of 4% and a trade share of 33%. These are
    the paper's values for Helsinki, not Wisconsin's, so the results are an illustration.
  - income before tax and interest stands in for disposable income.

data:
  file: data/acs2024_milwaukee.csv
  value: VALP
  income: HINCP
  weight: WGTP
  where: {TEN: [1, 2]}                   # owners, with and without a mortgage
  top_code: 3048000
  years_at_address: MV                   # classes; they give the pattern of moves by house value
  tenure_codes: [1, 2, 3, 4, 5, 6, 7]
  tenure_from: [0, 1, 2, 5, 10, 20, 30]

parameters: {elasticity: 1, other_costs: 0.04, interest_rate: 0.05, years: 10, households: weights}
policy: {transaction_tax: 0.02}

calibration:
  method: exact
  targets: {trade_share: 0.33}

reforms:
  property-tax:
    description: replace transfer tax by a yearly property tax
    policy: {transaction_tax: 0}
    balance: property_tax
  abolish:
    description: abolish transfer tax, with no tax to replace it
    policy: {transaction_tax: 0}
