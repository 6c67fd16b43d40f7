# A complete spec: it runs anywhere, without the data.
format: 1
model: credit
name: us-credit
description: US borrowers and savers with no tax on housing or debt, at the paper's parameters.
currency: ""
source: Parameters and targets from Iacoviello, Nunes and Prestipino (2025), Table 1 and section 2.6.
synthetic: false
assumptions: []
parameters:
  loan_to_value: 0.803385209040131
  shock_sd: 0.015963479418930844
  shock_persistence: 0.95
  borrower_discount_factor: 0.985
  saver_discount_factor: 0.99
  borrower_share: 0.5
  borrower_housing_share: 0.29842354663901793
  saver_housing_share: 0.1
  capital_share: 0.2
  depreciation: 0.025
policy:
  housing_tax_elasticity: 0.0
  debt_tax_elasticity: 0.0
  rule: symmetric
experiments:
  tax_base: housing
  shock_size: 2.0
  short_run: 80
calibration:
  free:
    loan_to_value:
      lower: null
      upper: null
    shock_sd:
      lower: null
      upper: null
    borrower_housing_share:
      lower: null
      upper: null
  targets:
    wealth_to_gdp:
      value: 5.1
      weight: 1.0
      standard_error: null
    debt_to_gdp:
      value: 2.3
      weight: 1.0
      standard_error: null
    gdp_sd:
      value: 0.057
      weight: 1.0
      standard_error: null
    consumption_sd:
      value: 0.052
      weight: 0.0
      standard_error: null
    borrower_consumption_sd:
      value: 0.086
      weight: 0.0
      standard_error: null
    saver_consumption_sd:
      value: 0.037
      weight: 0.0
      standard_error: null
    house_price_sd:
      value: 0.037
      weight: 0.0
      standard_error: null
  tolerance: 0.0001
  max_evaluations: 150
solver:
  wealth_points: 40
  wealth_bottom: 0.4
  wealth_top: 2.0
  resource_points: 4
  productivity_step: 1.0
  tolerance: 1.0e-07
  max_sweeps: 1000
  simulated_quarters: 100000
  seed: 0
reforms:
  housing-tax:
    policy:
      housing_tax_elasticity: 0.028
    description: tax borrowers' housing in booms and subsidise it in slumps
  debt-tax:
    policy:
      debt_tax_elasticity: 0.03
    description: tax borrowing in booms and subsidise it in slumps
  booms-only:
    policy:
      housing_tax_elasticity: 0.03
      rule: booms_only
    description: tax borrowers' housing in booms, with no subsidy in slumps
  slumps-only:
    policy:
      housing_tax_elasticity: 0.03
      rule: slumps_only
    description: subsidise borrowers' housing in slumps, with no tax in booms
