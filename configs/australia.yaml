# Negative gearing and stamp duty in Australia, in the life-cycle model of Cho, Li and Uren.
# A period is five years, and rates are for a period. Money is in mean household earnings over a
# period; the paper's unit is A$347,800. Values are the paper's unless marked ASSUMED or sourced.
# Its owners trade to collect a windfall, so start from `australia-policy` for advice.
format: 1
model: lifecycle
name: australia
description: Australia around 2013, with negative gearing and a stamp duty of 3.75%.
labels: {transaction_tax: stamp duty}
source: >-
  Cho, Li and Uren (2017). Survival from the Australian Life Tables 2005-07; income by age from
  ABS 6523.0 (2005-06), table 13.
assumptions:
  - >-
    the spacing of house sizes, the three rental sizes, income by age and its mean of 1, and
    entrants' incomes. The paper omits them.

parameters:
  first_age: 21
  years: 5
  # Australian Life Tables 2005-07, men and women averaged. The paper uses 2007-09.
  survival: [0.9973, 0.9969, 0.9962, 0.9951, 0.9930, 0.9896, 0.9845, 0.9763, 0.9617, 0.9390,
             0.8997, 0.8280, 0.7099, 0]
  # ASSUMED from median gross household income in six age bands, interpolated in logs. Unlike the
  # paper's measure, it includes investment income.
  income_profile: [0.8453, 1.0319, 1.1174, 1.1169, 1.1550, 1.2217, 1.1096, 0.9104, 0.6967, 0.5089,
                   0.3717, 0.3717, 0.3717, 0.3717]
  income_persistence: 0.65
  income_shock_sd: 0.44
  income_states: 5

  risk_aversion: 2
  discount_factor: 0.88
  consumption_share: 0.879
  ownership_premium: 1.321
  taste_shock: 0.001                     # ASSUMED: the paper has none

  # The ends are the paper's; the geometric spacing is ASSUMED, as are the rental sizes.
  house_sizes: [0.8, 0.9874, 1.2188, 1.5044, 1.8569, 2.292, 2.829, 3.4918, 4.31]
  rental_sizes: [0.2, 0.4, 0.6]
  depreciation: 0.104
  selling_cost: 0.03
  landlord_cost: 0.018
  interest_rate: 0.092
  mortgage_premium: 0.118
  downpayment: 0.2

  price_shocks: [0.545, 1.201, 1.805]
  price_shock_probabilities: [0.331, 0.626, 0.043]
  price_shock_reading: option            # the only reading that gives the paper's tenure shares

  reference_price: 1.18                  # housing_stock is left out: it is the demand at this price
  supply_elasticity: 2

policy:
  income_tax:                            # the brackets of 2012-13
    thresholds: [0.2612, 0.5310, 1.1481, 2.5832]
    rates: [0.19, 0.325, 0.37, 0.45]
  negative_gearing: true
  transaction_tax: 0.0375
  rebate_transaction_tax: false

calibration:
  free: [landlord_cost, discount_factor, ownership_premium, consumption_share]
  targets:
    landlord_rate: 0.172
    mortgaged_share: 0.535
    ownership_rate: 0.672
    rent_to_wage: 0.144
    # Weight 0: shown beside the model, and not fitted.
    value_to_income: {value: 1.37, weight: 0}
    loan_to_income: {value: 0.67, weight: 0}
    loan_to_value: {value: 0.49, weight: 0}
    geared_share: {value: 0.64, weight: 0}

reforms:
  no-negative-gearing:
    description: end negative gearing
    policy: {negative_gearing: false}
  no-redistribution:
    description: end negative gearing, and do not hand back the revenue
    policy: {negative_gearing: false}
    balance: spending
  fixed-supply:
    description: end negative gearing, where the supply of housing is fixed
    baseline: {parameters: {supply_elasticity: 0}}
    policy: {negative_gearing: false}
  elastic-supply:
    description: end negative gearing, where the supply of housing is very elastic
    baseline: {parameters: {supply_elasticity: 6}}
    policy: {negative_gearing: false}

  # Beyond the paper. Stamp duty is revenue on both sides of these.
  interest-only:
    description: limit landlords' deductions to interest
    baseline: &rebated {policy: {rebate_transaction_tax: true}}
    policy: {deductions: interest}
  interest-losses:
    description: limit negative gearing to losses from interest
    baseline: *rebated
    policy: {deductions: interest_for_losses}
  loss-cap:
    description: cap negative gearing
    baseline: *rebated
    policy: {loss_cap: 0.02}
  land-tax:
    description: replace stamp duty by a land tax
    baseline: *rebated
    policy: {transaction_tax: 0}
    balance: land_tax
