# Negative gearing, capital gains and stamp duty in Australia: the specification to advise from.
# It adds growth, inflation, taxed gains, reasons to move and reasons to rent to the model of Cho,
# Li and Uren, and has no price shock. It is fitted to baseline facts, and to no effect of a reform.
# A period is five years. Rates are for a period, except growth, inflation and the land tax.
# Values are the paper's unless marked ASSUMED, FITTED or sourced. `calibrate` fits them again.
format: 1
model: lifecycle
name: australia-policy
description: Australia around 2013, with growth, taxed capital gains and reasons to move or rent.
currency: AUD
labels: {transaction_tax: stamp duty}
source: >-
  Cho, Li and Uren (2017). Survival from the Australian Life Tables 2005-07; income by age from
  ABS 6523.0 (2005-06), table 13; rent to income from ABS 4130.0 (2013-14); ownership by income
  from ABS 6525.0 (2005-06), table 6.1; yields and holding periods from CoreLogic RP Data (2014).
assumptions:
  - >-
    inflation of 2.5% a year, upkeep of 2.6% a year, sales by 5% of owners a year, the cost of
    ignoring a reason to move, the sizes of homes, income by age, and entrants' incomes.
  - >-
    the paper's supply elasticity of 2. Liu and Otto (2014) find 0.2 for Sydney's houses and 0.8 for
    its flats. With less, taxes on landlords lower prices more and raise rents less.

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
  growth: 0.01380655                     # FITTED, mainly to the rental yield
  inflation: 2.5%                        # ASSUMED
  taxed_balance: closing                 # a new loan lowers tax in the period that it finances
  holding_years: 10                      # CoreLogic: 10.5 for houses and 8.7 for units in 2014

  risk_aversion: 2
  discount_factor: 1.037418              # FITTED; net of growth it is 0.98
  consumption_share: 0.8209415           # FITTED
  ownership_premium: 1.08894             # FITTED
  settling_cost: 0.06668098              # FITTED, mainly to ownership in the top fifth
  taste_shock: 0.001                     # ASSUMED
  move_probability: 0.247111             # FITTED
  staying_cost: 0.1                      # ASSUMED

  # The largest is the paper's. The rest are ASSUMED, each about a quarter above the last.
  house_sizes: [0.6, 0.747, 0.9299, 1.1577, 1.4413, 1.7943, 2.2338, 2.7809, 3.462, 4.31]
  rental_sizes: [0.25, 0.31, 0.39, 0.48]
  depreciation: 0.13                     # ASSUMED: wear and running costs; the paper has 0.104
  selling_cost: 0.03
  landlord_cost: 0.02170549              # FITTED
  interest_rate: 0.092
  mortgage_premium: 0.118
  downpayment: 0.2
  last_age_borrows: false

  reference_price: 1.18
  housing_stock: 0.8828067               # FITTED: the demand at that price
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
         growth, settling_cost]
  targets:
    landlord_rate: 0.172                 # these three: the paper's Table 2, for 2013-14
    mortgaged_share: 0.535
    ownership_rate: 0.672
    rent_to_wage: 0.20                   # ABS 4130.0, 2013-14
    yearly_rental_yield: 4%              # CoreLogic, July 2014: houses 3.8%, units 4.6%
    top_ownership_rate: 0.77             # ABS 6525.0, 2005-06
    yearly_turnover: 5%                  # ASSUMED; about 6% of all dwellings (RBA, 2010)
    # Weight 0: shown beside the model, and not fitted. From the paper's Table 3.
    geared_share: {value: 0.64, weight: 0}
    value_to_income: {value: 1.37, weight: 0}
    loan_to_income: {value: 0.67, weight: 0}
    loan_to_value: {value: 0.49, weight: 0}

solver:
  cash_nodes: 400
  saving_blend: 0.001
  start_rent: 0.236
  start_transfer: 0.3234107

reforms:
  no-negative-gearing:
    description: end negative gearing, so that rental losses are forfeited
    policy: {negative_gearing: false}
  losses-against-gains:
    description: quarantine rental losses, so that they offset only capital gains
    policy: {negative_gearing: false, losses_offset_gains: true}
  smaller-discount:
    description: cut the capital gains discount from 50% to 25%
    policy: {taxable_gain_share: 75%}
  land-tax:
    description: replace stamp duty by a land tax at once
    policy: {transaction_tax: 0}
    balance: land_tax
  land-tax-phased:
    description: replace stamp duty by a land tax over 20 years
    policy: {transaction_tax: 0}
    balance: land_tax
    timing: {phase_in: 20}
  first-time-relief:
    description: exempt from stamp duty a buyer who has no house and lets nothing
    policy: {buyers: {first_time: 0}}
  investor-surcharge:
    description: add a stamp duty surcharge of 3 points on housing bought to let
    policy: {buyers: {additional: 6.75%}}
  interest-deduction:
    description: let owners deduct the mortgage interest on their own home
    policy: {owner_interest_deduction: 100%}
  no-negative-gearing-grandfathered:
    description: end negative gearing, but existing landlords keep it until they buy or sell
    policy: {negative_gearing: false}
    timing: {grandfather: true}
  losses-against-gains-grandfathered:
    description: quarantine rental losses, but existing landlords keep the old rule
    policy: {negative_gearing: false, losses_offset_gains: true}
    timing: {grandfather: true}
