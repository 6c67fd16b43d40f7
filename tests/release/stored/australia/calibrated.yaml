# A complete spec: it runs anywhere, without the data.
format: 1
model: lifecycle
name: australia
description: Australia around 2013, with negative gearing and a stamp duty of 3.75%.
currency: ""
source: Cho, Li and Uren (2017). Survival from the Australian Life Tables 2005-07; income by age from
  ABS 6523.0 (2005-06), table 13.
synthetic: false
assumptions:
- the spacing of house sizes, the three rental sizes, income by age and its mean of 1, and entrants' incomes.
  The paper omits them.
parameters:
  first_age: 21
  years: 5
  survival: [0.9973, 0.9969, 0.9962, 0.9951, 0.993, 0.9896, 0.9845, 0.9763, 0.9617, 0.939, 0.8997, 0.828,
    0.7099, 0.0]
  income_profile: [0.8453, 1.0319, 1.1174, 1.1169, 1.155, 1.2217, 1.1096, 0.9104, 0.6967, 0.5089, 0.3717,
    0.3717, 0.3717, 0.3717]
  income_persistence: 0.65
  income_shock_sd: 0.44
  income_states: 5
  risk_aversion: 2.0
  discount_factor: 0.8760706106195978
  consumption_share: 0.899898380568084
  ownership_premium: 1.5624388212931914
  taste_shock: 0.001
  house_sizes: [0.8, 0.9874, 1.2188, 1.5044, 1.8569, 2.292, 2.829, 3.4918, 4.31]
  rental_sizes: [0.2, 0.4, 0.6]
  depreciation: 0.104
  selling_cost: 0.03
  landlord_cost: 0.022286194041177203
  interest_rate: 0.092
  mortgage_premium: 0.118
  downpayment: 0.2
  price_shocks: [0.545, 1.201, 1.805]
  price_shock_probabilities: [0.331, 0.626, 0.043]
  price_shock_reading: option
  reference_price: 1.18
  housing_stock: 0.8070636120486359
  supply_elasticity: 2.0
policy:
  income_tax:
    thresholds: [0.2612, 0.531, 1.1481, 2.5832]
    rates: [0.19, 0.325, 0.37, 0.45]
  negative_gearing: true
  deductions: all
  deductible_debt: proportional
  loss_cap: null
  transaction_tax: 0.0375
  rebate_transaction_tax: false
  land_tax: 0.0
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
      value: 0.144
      weight: 1.0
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
    geared_share:
      value: 0.64
      weight: 0.0
      standard_error: null
  tolerance: 0.0001
  max_evaluations: 150
groups:
  ages: [36, 51, 66]
solver:
  debt_nodes: 30
  savings_nodes: 50
  cash_nodes: 200
  max_savings: 10.0
  start_rent: 0.1601946089204991
  start_transfer: 0.2589535310874923
reforms:
  no-negative-gearing:
    policy:
      negative_gearing: false
    description: rental losses no longer lower other taxable income
  no-redistribution:
    policy:
      negative_gearing: false
    description: end negative gearing, and do not hand back the revenue
    balance: spending
  fixed-supply:
    policy:
      negative_gearing: false
    description: end negative gearing, with a supply elasticity of 0
    baseline:
      parameters:
        supply_elasticity: 0
  elastic-supply:
    policy:
      negative_gearing: false
    description: end negative gearing, with a supply elasticity of 6
    baseline:
      parameters:
        supply_elasticity: 6
  interest-only:
    policy:
      deductions: interest
    description: landlords deduct interest, but not upkeep or other costs
    baseline:
      policy:
        rebate_transaction_tax: true
  interest-losses:
    policy:
      deductions: interest_for_losses
    description: only interest can make a deductible rental loss
    baseline:
      policy:
        rebate_transaction_tax: true
  loss-cap:
    policy:
      loss_cap: 0.02
    description: cap deductible rental losses at 2% of mean earnings
    baseline:
      policy:
        rebate_transaction_tax: true
  land-tax:
    policy:
      transaction_tax: 0
    description: replace stamp duty by a land tax
    balance: land_tax
    baseline:
      policy:
        rebate_transaction_tax: true
