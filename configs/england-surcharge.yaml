# The high value council tax surcharge, on the OBR's count of English homes worth over 2 million.
format: 1
model: costing
name: england-surcharge
description: A yearly surcharge on English homes worth over £2m, on the OBR's count of them.
currency: GBP
source: Office for Budget Responsibility, Costing of high value council tax surcharge (2026), tables 1.1 and 1.2.
labels: {property_tax: council tax surcharge}
assumptions:
  - all of it is collected; the OBR takes off a further £120m for non-payment, appeals and support.
  - the surcharge passes fully into prices, at a discount rate of 5%, as in the official costing.
  - within each band, the number of homes above a value is a power of that value.

stock:
  file: data/england_homes_over_2m.csv
  above: value_above
  up_to: value_up_to
  homes: homes

parameters:
  turnover: 4900/165000           # a year's sales above 2 million, over the homes
  sales_response: 6
  capitalisation: 1
  discount_rate: 5%

policy:
  transaction_tax: england-2025/standard

reforms:
  surcharge:
    description: the announced council tax surcharge on homes worth over £2m, in four bands
    policy:
      property_tax:
        kind: fixed
        bands:
          - {above: 2000000, amount: 2500}
          - {above: 2500000, amount: 3500}
          - {above: 3500000, amount: 5000}
          - {above: 5000000, amount: 7500}
  proportional:
    description: a proportional surcharge in place of the announced bands
    policy:
      property_tax: {kind: marginal, bands: [{above: 2000000, rate: 0.25%}]}
