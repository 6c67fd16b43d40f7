# A complete spec: it runs anywhere, without the data.
format: 1
model: lifecycle
name: australia-policy
description: Australia around 2013, with growth, taxed capital gains and reasons to move or rent.
currency: AUD
source: Cho, Li and Uren (2017). Survival from the Australian Life Tables 2005-07; income by age from
  ABS 6523.0 (2005-06), table 13; rent to income from ABS 4130.0 (2013-14); ownership by income from ABS
  6525.0 (2005-06), table 6.1; yields and holding periods from CoreLogic RP Data (2014).
synthetic: false
assumptions:
- inflation of 2.5% a year, upkeep of 2.6% a year, sales by 5% of owners a year, the cost of ignoring
  a reason to move, the sizes of homes, income by age, and entrants' incomes.
- the paper's supply elasticity of 2. Liu and Otto (2014) find 0.2 for Sydney's houses and 0.8 for its
  flats. With less, taxes on landlords lower prices more and raise rents less.
robustness: {}
parameters:
  first_age: 21
  years: 5
  survival: [0.9973, 0.9969, 0.9962, 0.9951, 0.993, 0.9896, 0.9845, 0.9763, 0.9617, 0.939, 0.8997, 0.828,
    0.7099, 0.0]
  income_profile: [0.8453, 1.0319, 1.1174, 1.1169, 1.155, 1.2217, 1.1096, 0.9104, 0.6967, 0.5089, 0.3717,
    0.3717, 0.3717, 0.3717]
  income_persistence: 0.65
  income_shock_sd: 0.44
  entry_income_sd: null
  income_states: 5
  money_unit: 347800.0
  growth: 0.01380655
  inflation: 0.025
  taxed_balance: closing
  holding_years: 10.0
  risk_aversion: 2.0
  discount_factor: 1.037418
  consumption_share: 0.8209415
  ownership_premium: 1.08894
  settling_cost: 0.06668098
  taste_shock: 0.001
  house_sizes: [0.6, 0.747, 0.9299, 1.1577, 1.4413, 1.7943, 2.2338, 2.7809, 3.462, 4.31]
  rental_sizes: [0.25, 0.31, 0.39, 0.48]
  depreciation: 0.13
  selling_cost: 0.03
  landlord_cost: 0.02170549
  move_probability: 0.247111
  staying_cost: 0.1
  interest_rate: 0.092
  mortgage_premium: 0.118
  downpayment: 0.2
  last_age_borrows: false
  price_shocks: [1.0]
  price_shock_probabilities: [1.0]
  price_shock_reading: option
  reference_price: 1.18
  housing_stock: 0.8828067
  supply_elasticity: 2.0
policy:
  income_tax:
    thresholds: [0.2612, 0.531, 1.1481, 2.5832]
    rates: [0.19, 0.325, 0.37, 0.45]
  negative_gearing: true
  deductions: all
  deductible_debt: let_to_limit
  loss_cap: null
  taxable_gain_share: 0.5
  losses_offset_gains: false
  owner_interest_deduction: 0.0
  taxable_imputed_rent: 0.0
  transaction_tax: 0.0375
  buyers: {}
  rebate_transaction_tax: true
  rebate_builders_profit: true
  land_tax: 0.0
  land_tax_deductible: true
calibration:
  free:
    landlord_cost:
      lower: null
      upper: null
    discount_factor:
      lower: null
      upper: null
    ownership_premium:
      lower: null
      upper: null
    consumption_share:
      lower: null
      upper: null
    move_probability:
      lower: null
      upper: null
    growth:
      lower: null
      upper: null
    settling_cost:
      lower: null
      upper: null
  targets:
    landlord_rate:
      value: 0.172
      weight: 1.0
      standard_error: null
    mortgaged_share:
      value: 0.535
      weight: 1.0
      standard_error: null
    ownership_rate:
      value: 0.672
      weight: 1.0
      standard_error: null
    rent_to_wage:
      value: 0.2
      weight: 1.0
      standard_error: null
    yearly_rental_yield:
      value: 0.04
      weight: 1.0
      standard_error: null
    top_ownership_rate:
      value: 0.77
      weight: 1.0
      standard_error: null
    yearly_turnover:
      value: 0.05
      weight: 1.0
      standard_error: null
    geared_share:
      value: 0.64
      weight: 0.0
      standard_error: null
    value_to_income:
      value: 1.37
      weight: 0.0
      standard_error: null
    loan_to_income:
      value: 0.67
      weight: 0.0
      standard_error: null
    loan_to_value:
      value: 0.49
      weight: 0.0
      standard_error: null
  tolerance: 0.0001
  max_evaluations: 150
  start: {}
groups:
  ages: [36, 51, 66]
solver:
  debt_nodes: 30
  savings_nodes: 50
  cash_nodes: 400
  max_savings: 10.0
  saving_blend: 0.001
  horizon: null
  start_rent: 0.236
  start_transfer: 0.3234107
reforms:
  no-negative-gearing:
    policy:
      negative_gearing: false
    description: rental losses no longer lower other taxable income, and are forfeited
  losses-against-gains:
    policy:
      negative_gearing: false
      losses_offset_gains: true
    description: rental losses lower only the taxed capital gain
  smaller-discount:
    policy:
      taxable_gain_share: 75%
    description: the discount on capital gains falls from 50% to 25%
  land-tax:
    policy:
      transaction_tax: 0
    description: a land tax replaces stamp duty at once
    balance: land_tax
  land-tax-phased:
    policy:
      transaction_tax: 0
    description: a land tax replaces stamp duty over 20 years
    balance: land_tax
    timing:
      phase_in: 20.0
  first-time-relief:
    policy:
      buyers:
        first_time: 0
    description: no stamp duty for a buyer who has no house and lets nothing
  investor-surcharge:
    policy:
      buyers:
        additional: 6.75%
    description: 3 points more stamp duty on housing bought to let
  interest-deduction:
    policy:
      owner_interest_deduction: 100%
    description: owners deduct the interest on their own home; the effect on owning is overstated
  no-negative-gearing-grandfathered:
    policy:
      negative_gearing: false
    description: negative gearing ends, but existing landlords keep it until they buy or sell
    timing:
      grandfather: true
  losses-against-gains-grandfathered:
    policy:
      negative_gearing: false
      losses_offset_gains: true
    description: rental losses lower only the taxed gain; existing landlords keep the old rule
    timing:
      grandfather: true
