# A complete spec: it runs anywhere, without the data.
format: 1
model: costing
name: england
description: Stamp duty in England and Northern Ireland, on HMRC's sales by price band in 2024-25.
currency: GBP
source: HM Revenue and Customs, UK Stamp Tax Statistics 2024 to 2025, tables 6b and 8a (Crown copyright).
synthetic: false
assumptions:
- the responses of sales and prices are working assumptions, not estimates for these reforms.
- first-time buyers' prices are not published; they are 38% of standard purchases up to 625,000.
- 18% of additional dwellings, in every band, have their surcharge refunded.
- switching is twice the response of sales, so other buyers partly replace those whom a surcharge deters.
robustness: {}
base:
  law:
    transaction_tax:
      bands: null
      kind: null
      scale: 1.0
      relief: null
      paid_by: null
      preset: england-2022
      place: null
      date: null
      buyer: null
      rates: {}
      anchored: true
    buyers:
      additional:
      - bands: null
        kind: null
        scale: 1.0
        relief: null
        paid_by: null
        preset: england-2022
        place: null
        date: null
        buyer: standard
        rates: {}
        anchored: true
      - 0.0358
  bands:
  - buyer: additional
    above: 40000.0
    up_to: 250000.0
    sales: 113500.0
    mean_price: 146563.87665198237
    is_guessed: false
    receipts: 515200000.00000006
    anchor: 1.0550090136513504
  - buyer: additional
    above: 250000.0
    up_to: 500000.0
    sales: 60700.0
    mean_price: 354365.7331136738
    is_guessed: false
    receipts: 969600000.0
    anchor: 1.0225717096340141
  - buyer: additional
    above: 500000.0
    up_to: 1000000.0
    sales: 27500.0
    mean_price: 682545.4545454546
    is_guessed: false
    receipts: 1158500000.0
    anchor: 1.0080137352660914
  - buyer: additional
    above: 1000000.0
    up_to: 1500000.0
    sales: 5300.0
    mean_price: 1234905.6603773586
    is_guessed: false
    receipts: 533600000.0
    anchor: 0.9968986661847077
  - buyer: additional
    above: 1500000.0
    up_to: 2000000.0
    sales: 2000.0
    mean_price: 1757500.0
    is_guessed: false
    receipts: 342500000.0
    anchor: 0.9856502560647417
  - buyer: additional
    above: 2000000.0
    up_to: 3000000.0
    sales: 1400.0
    mean_price: 2378571.4285714286
    is_guessed: false
    receipts: 369300000.0
    anchor: 0.9898005250418728
  - buyer: additional
    above: 3000000.0
    up_to: 4000000.0
    sales: 500.0
    mean_price: 3680000.0
    is_guessed: false
    receipts: 223300000.0
    anchor: 0.9690156276660964
  - buyer: additional
    above: 4000000.0
    up_to: 5000000.0
    sales: 300.0
    mean_price: 4255000.0
    is_guessed: false
    receipts: 143700000.0
    anchor: 0.8760702917833512
  - buyer: additional
    above: 5000000.0
    up_to: 10000000.0
    sales: 300.0
    mean_price: 7416666.666666667
    is_guessed: false
    receipts: 301500000.0
    anchor: 0.9862865281765534
  - buyer: additional
    above: 10000000.0
    up_to: null
    sales: 100.0
    mean_price: 24700000.0
    is_guessed: false
    receipts: 370600000.0
    anchor: 1.0293463134292298
  - buyer: standard
    above: 40000.0
    up_to: 250000.0
    sales: 351600.0
    mean_price: 164704.20932878272
    is_guessed: false
    receipts: 94800000.0
    anchor: 1.0
  - buyer: standard
    above: 250000.0
    up_to: 500000.0
    sales: 348700.0
    mean_price: 354588.4714654431
    is_guessed: false
    receipts: 1175400000.0
    anchor: 0.9957604369457819
  - buyer: standard
    above: 500000.0
    up_to: 1000000.0
    sales: 116500.0
    mean_price: 661502.1459227467
    is_guessed: false
    receipts: 2121500000.0
    anchor: 0.9575336865874067
  - buyer: standard
    above: 1000000.0
    up_to: 1500000.0
    sales: 13900.0
    mean_price: 1209352.5179856115
    is_guessed: false
    receipts: 786400000.0
    anchor: 0.9097903109182937
  - buyer: standard
    above: 1500000.0
    up_to: 2000000.0
    sales: 4000.0
    mean_price: 1690000.0
    is_guessed: false
    receipts: 402500000.0
    anchor: 0.882288469969311
  - buyer: standard
    above: 2000000.0
    up_to: null
    sales: 3300.0
    mean_price: 5953030.303030303
    is_guessed: false
    receipts: 796600000.0
    anchor: 0.3858514670444778
  prices: {}
  anchor: 1.0092848328142445
parameters:
  sales_response: 6.0
  price_response: 2.0
  first_year_sales_response: null
  first_year_price_response: null
  retiming: 30.0
  retiming_months: 1.0
  buyer_shares:
    first_time:
      of: standard
      share:
      - above: 0.0
        value: 0.38
      - above: 625000.0
        value: 0.0
    refunded:
      of: additional
      share: 0.18
  switching: 12.0
  bunching:
    reach: 2.0
    share: 0.6666666666666666
  discount_rate: 0.05
  turnover: null
  turnover_factor: 1.0
  capitalisation: 0.0
  collected: 1.0
policy:
  transaction_tax:
    bands: null
    kind: null
    scale: 1.0
    relief: null
    paid_by: null
    preset: england-2022
    place: null
    date: null
    buyer: null
    rates: {}
    anchored: true
  buyers:
    additional:
    - bands: null
      kind: null
      scale: 1.0
      relief: null
      paid_by: null
      preset: england-2022
      place: null
      date: null
      buyer: standard
      rates: {}
      anchored: true
    - 0.0358
  property_tax: 0.0
  keep_present_tax: true
  property_tax_base: null
calibration:
  anchor: null
  receipts: null
  sales_law: null
calendar:
  start: 2025-11
  fiscal_year_starts: 4
  years: null
  price_growth: 0.0
  sales_growth: 0.0
  since_data: 0.0
tables:
  bands: []
  prices: []
  margin: 100.0
solver: {}
reforms:
  april-2025:
    policy:
      transaction_tax: england-2025
      buyers: {}
    description: the law since 1 April 2025, with lower thresholds and a full year of the 5% surcharge
  abolition:
    policy:
      transaction_tax: 0
    description: abolish the tax
    baseline:
      policy:
        transaction_tax: england-2025
        buyers: {}
  no-first-time-relief:
    policy:
      buyers:
        first_time: england-2025/standard
    description: first-time buyers pay the standard rates
    baseline:
      policy:
        transaction_tax: england-2025
        buyers: {}
  surcharge:
    policy:
      buyers:
        additional:
        - england-2025/additional
        - 1%
    description: one more point on additional dwellings, with five months' notice
    timing:
      announced: 0.4166666666666667
    baseline:
      policy:
        transaction_tax: england-2025
        buyers: {}
  flat:
    policy:
      transaction_tax: 3%
    description: one rate for every buyer and price, at equal revenue
    balance: transaction_tax
    baseline:
      policy:
        transaction_tax: england-2025
        buyers: {}
  holiday:
    policy:
      transaction_tax:
        kind: marginal
        bands:
        - above: 500000
          rate: 5%
        - above: 925000
          rate: 10%
        - above: 1500000
          rate: 12%
      buyers:
        additional:
        - kind: marginal
          bands:
          - above: 500000
            rate: 5%
          - above: 925000
            rate: 10%
          - above: 1500000
            rate: 12%
        - kind: slab
          bands:
          - at_or_above: 40000
            rate: 5%
    description: for nine months, no tax on the first 500,000, apart from the surcharge
    timing:
      lasts: 0.75
    baseline:
      policy:
        transaction_tax: england-2025
        buyers: {}
  mansion-tax:
    policy:
      transaction_tax:
      - england-2025
      - kind: slab
        bands:
        - above: 2000000
          rate: 4%
        anchored: false
    description: a new levy of 4% of the whole price, on sales above 2 million
    baseline:
      policy:
        transaction_tax: england-2025
        buyers: {}
  main-homes:
    policy:
      transaction_tax: 0
      buyers:
        additional: england-2025/additional
    description: abolish the tax on main homes, and keep it on additional dwellings
    baseline:
      policy:
        transaction_tax: england-2025
        buyers: {}
