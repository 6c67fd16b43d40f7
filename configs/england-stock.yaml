# A yearly tax on England's homes, in place of stamp duty, council tax or both.
# The values are MODELLED from each authority's sales. docs/models/costing-stock.md says how.
format: 1
model: costing
name: england-stock
description: A yearly tax in place of stamp duty or council tax, on England's homes with modelled values.
currency: GBP
source: >-
  Valuation Office Agency, MHCLG, ONS and HM Land Registry, and HM Revenue and Customs (Crown
  copyright); the values are our own estimates.
labels:
  present_tax: council tax
  code: local authority
  revalued_tax: council tax on the new bands
  refunded: buyer whose surcharge is refunded
assumptions:
  - values follow each authority's sales, and council tax bands follow value exactly within it.
  - the sales and their responses are those of the example `england`, and include Northern Ireland.

stock:
  file: data/england_stock_modelled.csv
  value: value
  weight: homes
  tax: council_tax                # the mean bill, after discounts and support
  groups: [region, code]          # `code` is the billing authority
  modelled: true
  reliable_up_to: 2000000         # for dearer homes, see the example england-surcharge

data:                             # as in the example `england`
  file: data/sdlt_2024_25_by_buyer.csv
  buyer: buyer
  above: price_above
  up_to: price_up_to
  sales: transactions
  value: value_gbp_m
  receipts: receipts_gbp_m
  scale: {value: 1e6, receipts: 1e6}

calibration:
  sales_law:                      # the law of 2024-25, when those sales took place
    transaction_tax: england-2022
    buyers: {additional: [england-2022/standard, 3.58%]}

parameters:
  sales_response: 6
  price_response: 2               # used only to bring those sales to today's law
  switching: 12
  capitalisation: 0               # studies find both none and all; `robustness` tries all
  buyer_shares:
    first_time: {of: standard, share: [{above: 0, value: 38%}, {above: 625000, value: 0}]}
    refunded: {of: additional, share: 18%}

policy:
  transaction_tax: england-2025

calendar: {start: 2027-04, fiscal_year_starts: 4}

reforms:
  replace-duty:
    description: a flat yearly tax replaces stamp duty
    policy: {transaction_tax: 0}
    balance: property_tax
  replace-both:
    description: a flat yearly tax replaces stamp duty and council tax
    policy: {transaction_tax: 0, keep_present_tax: false}
    balance: property_tax
  revaluation:
    description: council tax bands are redrawn on today's values, and each council keeps its charge
    policy: {keep_present_tax: false, property_tax_base: revalued_tax}
    parameters: {capitalisation: 0}     # a tax on another column cannot be capitalised
    balance: property_tax
  local-rates:
    description: a flat rate replaces council tax, at equal revenue in each authority
    policy: {keep_present_tax: false}
    balance: property_tax
    balance_within: code

  # Four ways to bring in the first reform.
  phase-in:
    description: a yearly tax replaces stamp duty over ten years
    policy: {transaction_tax: 0}
    balance: property_tax
    timing: {phase_in: 10}
  credit:
    description: a yearly tax replaces stamp duty, with a credit for duty paid in the last ten years
    policy: {transaction_tax: 0}
    balance: property_tax
    timing: {credit: 10}
  next-sale:
    description: a yearly tax replaces stamp duty, for each home from its next sale
    policy: {transaction_tax: 0}
    balance: property_tax
    timing: {at_next_sale: true}
  next-sale-capped:
    description: a yearly tax replaces stamp duty and council tax, with rises capped at £1,200 until the next sale
    policy: {transaction_tax: 0, keep_present_tax: false}
    balance: property_tax
    timing: {at_next_sale: {cap: 1200}}
