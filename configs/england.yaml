# Stamp duty on homes in England and Northern Ireland, on the sales of April 2024 to March 2025.
format: 1
model: costing
name: england
description: Stamp duty in England and Northern Ireland, on HMRC's sales by price band in 2024-25.
currency: GBP
source: HM Revenue and Customs, UK Stamp Tax Statistics 2024 to 2025, tables 6b and 8a (Crown copyright).
labels: {refunded: buyer whose surcharge is refunded}
assumptions:
  - the responses of sales and prices are working assumptions, not estimates for these reforms.
  - first-time buyers' prices are not published; they are 38% of standard purchases up to £625,000.
  - 18% of additional dwellings, in every band, have their surcharge refunded.
  - switching is twice the response of sales, so other buyers partly replace those whom a surcharge deters.

data:
  # `additional` is table 6b, less the assumed refunds. `standard` is the rest of table 8a, with
  # companies and non-residents. docs/models/costing.md has the arithmetic.
  file: data/sdlt_2024_25_by_buyer.csv
  buyer: buyer
  above: price_above
  up_to: price_up_to
  sales: transactions
  value: value_gbp_m
  receipts: receipts_gbp_m
  scale: {value: 1e6, receipts: 1e6}

parameters:                       # falls in %, for each point on the average rate of tax
  sales_response: 6               # HMRC assumes 5 to 7
  price_response: 2               # studies find about 1 to 3
  switching: 12                   # ASSUMED, with the official costings of the surcharge in view
  buyer_shares:
    first_time:                   # ASSUMED: gives the 155,400 claims between 250,000 and 625,000
      of: standard
      share: [{above: 0, value: 38%}, {above: 625000, value: 0}]
    refunded:                     # ASSUMED: 2,790 million of surcharge was paid, and about 2,300 kept
      of: additional              # the law does not name this kind, so it pays standard rates
      share: 18%

policy:
  transaction_tax: england-2022
  buyers:                         # the surcharge rose from 3% to 5% on 31 October 2024, and came to
    additional: [england-2022/standard, 3.58%]    # 3.58% of the year's additional dwellings

calendar:
  start: 2025-11
  fiscal_year_starts: 4
  price_growth: 0%                # set these for a forecast
  sales_growth: 0%

reforms:
  april-2025:
    description: the law since 1 April 2025, against that of 2024-25, when the surcharge averaged 3.58%
    policy: &today {transaction_tax: england-2025, buyers: {}}

  # The others start from that law.
  abolition:
    description: no buyer of a home pays any tax on the purchase
    baseline: {policy: *today}
    policy: {transaction_tax: 0}
  no-first-time-relief:
    description: first-time buyers lose their relief, and pay the standard rates
    baseline: {policy: *today}
    policy: {buyers: {first_time: england-2025/standard}}
  surcharge:
    description: the surcharge on additional homes rises by one point, from its average of 2024-25
    baseline: {policy: *today}
    policy: {buyers: {additional: [england-2025/additional, 1%]}}
    timing: {announced: 5/12}
  flat:
    description: one rate for every buyer and price
    baseline: {policy: *today}
    policy: {transaction_tax: 3%}
    balance: transaction_tax
  holiday:
    description: a stamp duty holiday on the first £500,000, apart from the surcharge
    baseline: {policy: *today}
    policy:
      transaction_tax: &holiday
        kind: marginal
        bands: [{above: 500000, rate: 5%}, {above: 925000, rate: 10%}, {above: 1500000, rate: 12%}]
      buyers:
        additional: [*holiday, {kind: slab, bands: [{at_or_above: 40000, rate: 5%}]}]
    timing: {lasts: 0.75}
  mansion-tax:
    description: a new levy of 4% of the whole price, on sales above £2m
    baseline: {policy: *today}
    policy:
      transaction_tax:
        - england-2025
        - {kind: slab, bands: [{above: 2000000, rate: 4%}], anchored: false}    # with no reliefs
  main-homes:
    description: stamp duty ends for main homes, and stays for additional ones
    baseline: {policy: *today}
    policy: {transaction_tax: 0, buyers: {additional: england-2025/additional}}
