# The transfer taxes of New York City and State, on the city's sales of September 2016 to August 2017.
format: 1
model: costing
name: new-york
description: Transfer taxes in New York City, for three governments, on homes and other property in 2016-17.
currency: USD
source: New York City Department of Finance, Rolling Sales, September 2016 to August 2017, added up by band.
labels: {transaction_tax: transfer tax, home: homes, other: other property}
assumptions:
  - the responses of sales and prices are working assumptions, the same for homes and other property.
  - every sale above $10,000 pays the law's rates, with no exemption and no anchoring to receipts.
  - building classes stand in for the law's definition of a home.

data:
  file: data/nyc_sales_2016_17_bands.csv
  segment: kind                   # `home` and `other` are separate markets
  above: above
  up_to: up_to
  sales: sales
  value: value

parameters:                       # falls in %, for each point on the average rate of tax
  sales_response: 6
  price_response: 2

policy:
  transaction_tax:                # every rate is on the whole price
    - &city-homes
      name: city
      segments: [home]
      paid_by: seller
      kind: slab
      bands: [{above: 0, rate: 1%}, {above: 500000, rate: 1.425%}]
    - &city-other
      name: city
      segments: [other]
      paid_by: seller
      kind: slab
      bands: [{above: 0, rate: 1.425%}, {above: 500000, rate: 2.625%}]
    - &state {name: state, paid_by: seller, rate: 0.4%}
    - &mansion-tax {name: state, segments: [home], kind: slab, bands: [{at_or_above: 1000000, rate: 1%}]}

tables:
  bands: [1000000, 2000000, 3000000, 5000000, 10000000]

reforms:
  july-2019:
    description: new levies on high-value sales for the transit authority, as from July 2019
    policy:
      transaction_tax:
        - *city-homes
        - *city-other
        - *state
        - *mansion-tax
        - {name: transit, segments: [home], paid_by: seller, kind: slab, bands: [{at_or_above: 3000000, rate: 0.25%}]}
        - {name: transit, segments: [other], paid_by: seller, kind: slab, bands: [{at_or_above: 2000000, rate: 0.25%}]}
        - name: transit
          segments: [home]
          kind: slab
          bands:
            - {at_or_above: 2000000, rate: 0.25%}
            - {at_or_above: 3000000, rate: 0.5%}
            - {at_or_above: 5000000, rate: 1.25%}
            - {at_or_above: 10000000, rate: 2.25%}
            - {at_or_above: 15000000, rate: 2.5%}
            - {at_or_above: 20000000, rate: 2.75%}
            - {at_or_above: 25000000, rate: 2.9%}
  no-mansion-tax:
    description: the state's mansion tax, on buyers of homes from $1m, is abolished
    policy:
      transaction_tax: [*city-homes, *city-other, *state]
