# Finland's housing market, in the search model of Eerola and Määttänen.
# A period is a quarter, and money is in mean quarterly incomes.
format: 1
model: search
name: finland
description: Finland around 2004 under a 1.6% transaction tax, with the paper's printed parameters.
labels: {transaction_tax: transfer tax}
source: Parameters and targets from Eerola and Määttänen (2013), section 3.1.

parameters:
  discount_factor: 0.98
  risk_aversion: 2
  renting_disutility: 0.17
  match_efficiency: 0.8
  borrowing_limit: 13.87                 # 95% of the target price; it does not follow the price
  interest_rate: 0.01
  rent: 0.22
  maintenance: 0.11
  wage: 1.064
  income_levels: [0.25, 1]               # unemployed, employed
  income_probabilities: [0.08, 0.92]
  owner_share: 0.5
  switch_to_owning: 0.025                # tastes change every ten years on average
  switch_to_renting: 0.025

policy:
  transaction_tax: 0.016

calibration:                             # used by `housing calibrate`
  free: [discount_factor, renting_disutility, match_efficiency]
  targets:
    mean_price: 14.6
    renter_wealth: 2.7
    time_on_market: 0.61                 # 55 days

reforms:
  owner-tax:
    description: replace transfer tax by a recurrent tax on owners
    policy: {transaction_tax: 0}
    balance: owner_tax
  lump-sum:
    description: replace transfer tax by a lump-sum tax on every household
    policy: {transaction_tax: 0}
    balance: lump_sum_tax

  # The six experiments of the paper's Table 1.
  easy-matching:
    description: buyers and sellers find each other more easily
    parameters: {match_efficiency: 1}
  hard-matching:
    description: buyers and sellers find each other less easily
    parameters: {match_efficiency: 0.6}
  limit-85:
    description: tighten the borrowing limit from 95% to 85% of the baseline price
    parameters: {borrowing_limit: 12.41}
  limit-75:
    description: tighten the borrowing limit from 95% to 75% of the baseline price
    parameters: {borrowing_limit: 10.95}
  abolish:
    description: abolish transfer tax, with no tax to replace it
    policy: {transaction_tax: 0}
  double:
    description: double transfer tax
    policy: {transaction_tax: 0.032}
