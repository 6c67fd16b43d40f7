# A complete spec: it runs anywhere, without the data.
format: 1
model: search
name: finland
description: Finland around 2004 under a 1.6% transaction tax, with the paper's printed parameters.
currency: ""
source: Parameters and targets from Eerola and Määttänen (2013), section 3.1.
synthetic: false
assumptions: []
parameters:
  discount_factor: 0.9796054612031961
  risk_aversion: 2.0
  renting_disutility: 0.16802547884312297
  match_efficiency: 0.7943806551827531
  borrowing_limit: 13.87
  interest_rate: 0.01
  rent: 0.22
  maintenance: 0.11
  wage: 1.064
  income_levels: [0.25, 1.0]
  income_probabilities: [0.08, 0.92]
  owner_share: 0.5
  switch_to_owning: 0.025
  switch_to_renting: 0.025
policy:
  transaction_tax: 0.016
  owner_tax: 0.0
  lump_sum_tax: 0.0
calibration:
  free:
    discount_factor:
      lower: null
      upper: null
    renting_disutility:
      lower: null
      upper: null
    match_efficiency:
      lower: null
      upper: null
  targets:
    mean_price:
      value: 14.6
      weight: 1.0
      standard_error: null
    renter_wealth:
      value: 2.7
      weight: 1.0
      standard_error: null
    time_on_market:
      value: 0.61
      weight: 1.0
      standard_error: null
  tolerance: 0.0001
  max_evaluations: 150
solver:
  points: 200
  grid_top: 10.0
  tolerance: 1.0e-07
  max_sweeps: 1500
reforms:
  owner-tax:
    policy:
      transaction_tax: 0
    description: replace the transaction tax by a tax on owners
    balance: owner_tax
  lump-sum:
    policy:
      transaction_tax: 0
    description: replace the transaction tax by a tax on every household
    balance: lump_sum_tax
  easy-matching:
    parameters:
      match_efficiency: 1
    description: everyone on the market meets a partner
  hard-matching:
    parameters:
      match_efficiency: 0.6
    description: fewer traders meet
  limit-85:
    parameters:
      borrowing_limit: 12.41
    description: lend up to 85% of the baseline price
  limit-75:
    parameters:
      borrowing_limit: 10.95
    description: lend up to 75% of the baseline price
  abolish:
    policy:
      transaction_tax: 0
    description: abolish the tax and do without its revenue
  double:
    policy:
      transaction_tax: 0.032
    description: double the tax
