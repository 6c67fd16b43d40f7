# The United States, in the credit-cycle model of Iacoviello, Nunes and Prestipino.
# A period is a quarter. A tax rate is its elasticity times (productivity - 1).
format: 1
model: credit
name: us-credit
description: US borrowers and savers with no tax on housing or debt, at the paper's parameters.
source: Parameters and targets from Iacoviello, Nunes and Prestipino (2025), Table 1 and section 2.6.

parameters:
  loan_to_value: 0.8
  shock_sd: 0.0165
  shock_persistence: 0.95
  borrower_discount_factor: 0.985
  saver_discount_factor: 0.99
  borrower_share: 0.5
  borrower_housing_share: 0.3
  saver_housing_share: 0.1
  capital_share: 0.2
  depreciation: 0.025

policy:
  housing_tax_elasticity: 0
  debt_tax_elasticity: 0
  rule: symmetric                        # or booms_only, slumps_only

# Used by `housing calibrate`. The targets are the moments that the paper reports for its model
# and finds broadly in line with US data; they are not themselves data.
calibration:
  free: [loan_to_value, shock_sd, borrower_housing_share]
  targets:
    wealth_to_gdp: 5.1
    debt_to_gdp: 2.3
    gdp_sd: 0.057
    consumption_sd: {value: 0.052, weight: 0}      # weight 0: shown, not fitted
    borrower_consumption_sd: {value: 0.086, weight: 0}
    saver_consumption_sd: {value: 0.037, weight: 0}
    house_price_sd: {value: 0.037, weight: 0}

reforms:
  housing-tax:
    description: a countercyclical tax on borrowers' housing
    policy: {housing_tax_elasticity: 0.028}
  debt-tax:
    description: a countercyclical tax on mortgage debt
    policy: {debt_tax_elasticity: 0.03}
  booms-only:
    description: a tax on borrowers' housing in booms, with no subsidy in slumps
    policy: {housing_tax_elasticity: 0.03, rule: booms_only}
  slumps-only:
    description: a subsidy to borrowers' housing in slumps, with no tax in booms
    policy: {housing_tax_elasticity: 0.03, rule: slumps_only}
