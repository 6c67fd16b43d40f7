# Negative gearing, capital gains and stamp duty in Australia: the specification to advise from.
# It adds growth, inflation, taxed gains and reasons to move to the model of Cho, Li and Uren, and
# has no price shock, so nobody collects a windfall. `australia` is the paper's own.
# A period is five years. Rates are for a period, except growth, inflation and the land tax.
# Values are the paper's unless marked ASSUMED, FITTED or sourced. `calibrate` fits them again.
format: 1
model: lifecycle
name: australia-policy
description: Australia around 2013, with growth, taxed capital gains and reasons to move.
currency: AUD
source: >-
  Cho, Li and Uren (2017). Survival from the Australian Life Tables 2005-07; income by age from
  ABS 6523.0 (2005-06), table 13.
assumptions:
  - >-
    inflation of 2.5% a year, sales by 5% of owners a year, the cost of ignoring a reason to move,
    the spacing of house sizes, the rental sizes, income by age, and entrants' incomes.
  - >-
    real growth of 2.2% a year in earnings and house prices. The fit needs it for 64% of landlords
    to make a loss, but it is high for earnings; with less, ending negative gearing does less.
    `housing robustness` gives the range.

parameters:
  first_age: 21
  years: 5
  money_unit: 347800                     # the paper's: household earnings over five years
  # Australian Life Tables 2005-07, men and women averaged.
  survival: [0.9973, 0.9969, 0.9962, 0.9951, 0.9930, 0.9896, 0.9845, 0.9763, 0.9617, 0.9390,
             0.8997, 0.8280, 0.7099, 0]
  # ASSUMED from median gross household income in six age bands, interpolated in logs.
  income_profile: [0.8453, 1.0319, 1.1174, 1.1169, 1.1550, 1.2217, 1.1096, 0.9104, 0.6967, 0.5089,
                   0.3717, 0.3717, 0.3717, 0.3717]
  income_persistence: 0.65
  income_shock_sd: 0.44
  income_states: 5
  growth: 0.02159868                     # FITTED
  inflation: 2.5%                        # ASSUMED
  taxed_balance: closing                 # a new loan lowers tax in the period that it finances

  risk_aversion: 2
  discount_factor: 1.100559              # FITTED; net of growth it is close to 1
  consumption_share: 0.9021248           # FITTED
  ownership_premium: 1.307857            # FITTED
  taste_shock: 0.001                     # ASSUMED
  move_probability: 0.2736984            # FITTED
  staying_cost: 0.1                      # ASSUMED

  # The ends are the paper's; the geometric spacing is ASSUMED, as are the rental sizes.
  house_sizes: [0.8, 0.9874, 1.2188, 1.5044, 1.8569, 2.292, 2.829, 3.4918, 4.31]
  rental_sizes: [0.2, 0.4, 0.6]
  depreciation: 0.104
  selling_cost: 0.03
  landlord_cost: 0.009810373             # FITTED
  interest_rate: 0.092
  mortgage_premium: 0.118
  downpayment: 0.2
  last_age_borrows: false

  reference_price: 1.18
  housing_stock: 0.8000954               # FITTED: the demand at that price
  supply_elasticity: 2

policy:
  income_tax:                            # the brackets of 2012-13
    thresholds: [0.2612, 0.5310, 1.1481, 2.5832]
    rates: [0.19, 0.325, 0.37, 0.45]
  negative_gearing: true
  deductible_debt: let_to_limit          # landlords borrow against the let property first
  taxable_gain_share: 50%                # the discount on capital gains; own homes are exempt
  land_tax_deductible: true
  transaction_tax: 3.75%
  rebate_transaction_tax: true
  rebate_builders_profit: true

calibration:
  free: [landlord_cost, discount_factor, ownership_premium, consumption_share, move_probability,
         growth]
  targets:                               # the data in the paper's Tables 2 and 3
    landlord_rate: 0.172
    mortgaged_share: 0.535
    ownership_rate: 0.672
    rent_to_wage: 0.144
    geared_share: 0.64
    yearly_turnover: 5%                  # ASSUMED
    # Weight 0: shown beside the model, and not fitted.
    value_to_income: {value: 1.37, weight: 0}
    loan_to_income: {value: 0.67, weight: 0}
    loan_to_value: {value: 0.49, weight: 0}

solver:
  cash_nodes: 400                        # at 200, a land tax's effect on owners is a third too small
  saving_blend: 0.001
  start_rent: 0.1554759
  start_transfer: 0.3026612

reforms:
  no-negative-gearing:
    description: rental losses no longer lower other taxable income, and are forfeited
    policy: {negative_gearing: false}
  losses-against-gains:
    description: rental losses lower only the taxed capital gain
    policy: {negative_gearing: false, losses_offset_gains: true}
  smaller-discount:
    description: the discount on capital gains falls from 50% to 25%
    policy: {taxable_gain_share: 75%}
  land-tax:
    description: a land tax replaces stamp duty at once
    policy: {transaction_tax: 0}
    balance: land_tax
  land-tax-phased:
    description: a land tax replaces stamp duty over 20 years
    policy: {transaction_tax: 0}
    balance: land_tax
    timing: {phase_in: 20}
  first-time-relief:
    description: no stamp duty for a buyer who has no house and lets nothing
    policy: {buyers: {first_time: 0}}
  investor-surcharge:
    description: 3 points more stamp duty on housing bought to let
    policy: {buyers: {additional: 6.75%}}
