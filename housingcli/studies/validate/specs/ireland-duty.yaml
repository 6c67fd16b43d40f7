# Ireland's stamp duty on homes, and the 6% rate above 1.5 million of October 2024.
format: 1
model: costing
currency: EUR
source: Property Services Regulatory Authority, Residential Property Price Register, added up by band.
assumptions:
  - prices grow by 8% a year, a rate that was chosen with hindsight.
  - the sales of whole blocks of flats are guessed from their addresses and prices.
data:
  file: ireland_ppr_bands.csv
  where: period == 'year before'    # the year to 1 October 2024
  segment: kind
  above: above
  up_to: up_to
  sales: sales
  value: value
parameters: {sales_response: 6, price_response: 2}
calendar: {start: 2024-10, price_growth: 8%, since_data: 0.5}
policy:
  transaction_tax: &before
    kind: marginal
    bands: [{above: 0, rate: 1%}, {above: 1000000, rate: 2%}]
reforms:
  as-announced:
    policy:
      transaction_tax: [*before, {kind: marginal, bands: &top [{above: 1500000, rate: 4%}]}]
  as-enacted:                       # the Act spared blocks of flats
    policy:
      transaction_tax: [*before, {segments: [single], kind: marginal, bands: *top}]
