# Land Transaction Tax on homes in Wales, on the sales of April 2019 to March 2020.
format: 1
model: costing
name: wales
description: Land Transaction Tax in Wales, on the Revenue Authority's sales by price band in 2019-20.
currency: GBP
source: >-
  Welsh Revenue Authority, Land Transaction Tax statistics: detailed analysis of transactions by
  transaction value, 19 August 2022, table 1 (Open Government Licence).
labels: {transaction_tax: Land Transaction Tax, additional: higher-rate buyer}
assumptions:
  - higher-rate buyers, net of refunds, make a fixed share of the sales in each of five ranges of price, taken from the table.
  - the holiday leaves higher-rate buyers' tax as it was, and its end is known from the start.
  - the responses of sales and prices are working assumptions, not estimates for Wales.

data:                             # the table as it is published, with one measure a row
  file: data/wales_ltt_2019_20.csv
  long: {names: MeasureCodeDescription, values: DataValue}
  where: {TransactionTypeDescription: Residential}    # this includes the higher-rate sales
  band: ValueBinDescription
  sales: Number of transactions
  value: Property value taxed (£ million)
  receipts: Tax due (£ million)

parameters:                       # falls in %, for each point on the average rate of tax
  sales_response: 6               # HMRC assumes 5 to 7
  price_response: 2               # studies find about 1 to 3
  switching: 12                   # ASSUMED, as in the example `england`
  buyer_shares:
    additional:                   # the table's "Higher rates residential" over its "Residential"
      of: standard
      share:
        - {above: 0, value: 32.6%}
        - {above: 125000, value: 19.4%}
        - {above: 180000, value: 16.4%}
        - {above: 250000, value: 14.4%}
        - {above: 400000, value: 18.7%}

policy:                           # the law of 2019-20
  transaction_tax: &main-rates
    kind: marginal
    bands:
      - {above: 180000, rate: 3.5%}
      - {above: 250000, rate: 5%}
      - {above: 400000, rate: 7.5%}
      - {above: 750000, rate: 10%}
      - {above: 1500000, rate: 12%}
  buyers:
    additional: [*main-rates, {kind: slab, bands: [{at_or_above: 40000, rate: 3%}]}]

calendar:
  start: 2020-08                  # the holiday ran from 27 July 2020 to 30 June 2021
  fiscal_year_starts: 4

tables:                           # rows for the results, in place of the table's 90 bands
  bands: [125000, 180000, 250000, 400000, 750000]

reforms:
  holiday:
    description: a holiday on the first £250,000 of the price, except at the higher rates
    policy:
      transaction_tax:
        kind: marginal
        bands:
          - {above: 250000, rate: 5%}
          - {above: 400000, rate: 7.5%}
          - {above: 750000, rate: 10%}
          - {above: 1500000, rate: 12%}
    timing: {lasts: 11/12}
