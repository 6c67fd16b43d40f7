# A real survey under a real schedule, in the assignment model.
format: 1
model: assignment
name: ontario
description: Ontario's owners in 2019, under the province's land transfer tax.
currency: CAD
source: >-
  Adapted from Statistics Canada, Survey of Financial Security, 2019. This does not constitute an
  endorsement by Statistics Canada of this product.
assumptions:
  - other costs of 4% and a trade share of 33%, the paper's values for Helsinki; 5% interest on debt.
  - the province is one market, with no municipal transfer tax or property tax in the baseline.

data:
  file: data/sfs2019_canada.csv
  value: pwaprval
  income: pefatinc                       # after tax
  debt: pwdtotal
  weight: pweight
  where: {ppvres: 35, pftenur: [1, 2]}   # Ontario; owners without and with a mortgage

parameters: {elasticity: 1, other_costs: 0.04, interest_rate: 0.05, years: 10, households: weights}
policy: {transaction_tax: ontario-2017}  # `housing schedules` lists the presets

calibration:
  method: exact
  targets: {trade_share: 0.33}

reforms:
  property-tax:
    description: replace land transfer tax by a yearly property tax
    policy: {transaction_tax: 0}
    balance: property_tax
  add-toronto:
    description: extend Toronto's municipal land transfer tax of 2008 to the whole province
    policy: {transaction_tax: [ontario-2017, toronto-2008]}
  flat:
    description: replace the banded land transfer tax by a single rate
    policy: {transaction_tax: 1%}
    balance: transaction_tax
