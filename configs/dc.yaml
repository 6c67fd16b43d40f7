# Owner-occupied homes in the District of Columbia, with the property tax that they report.
format: 1
model: costing
name: dc
description: A yearly tax in place of the District of Columbia's deed taxes, on real bills and incomes.
currency: USD
source: U.S. Census Bureau, American Community Survey 2015-2019, public use microdata.
labels: {transaction_tax: deed tax, present_tax: property tax, property_tax: new yearly tax, R65: people aged 65 or over, PUMA: area}
assumptions:
  - every home is as likely to be sold as any other.
  - values are the owners' own estimates, and rented homes are left out.
  - the response of sales is a working assumption, not an estimate for the District.

stock:
  file: data/acs2019_dc_owners.csv
  value: VALP
  weight: WGTP
  tax: TAXAMT
  income: HINCP
  years_at_address: MV            # classes; recent moves give turnover
  tenure_codes: [1, 2, 3, 4, 5, 6, 7]
  tenure_from: [0, 1, 2, 5, 10, 20, 30]
  groups: [R65, PUMA]             # people aged 65 or over (2 is two or more), and the area

parameters:
  sales_response: 6

policy:
  transaction_tax:                # the recordation tax, and the transfer tax
    - {kind: slab, bands: &deed [{above: 0, rate: 1.1%}, {at_or_above: 400000, rate: 1.45%}]}
    - {kind: slab, bands: *deed, paid_by: seller}

reforms:
  replace-duty:
    description: an addition to the property tax replaces the deed taxes
    policy: {transaction_tax: 0}
    balance: property_tax
  replace-both:
    description: one flat rate replaces the property tax and the deed taxes
    policy: {transaction_tax: 0, keep_present_tax: false}
    balance: property_tax
  exemption:
    description: one rate on the value above $150,000 replaces the property tax
    policy: {keep_present_tax: false, property_tax: {rate: 1%, exempt: 150000}}
    balance: property_tax
  credit:
    description: an addition to the property tax replaces the deed taxes, and recent buyers get a credit
    policy: {transaction_tax: 0}
    balance: property_tax
    timing: {credit: 10}
  circuit-breaker:                # ILLUSTRATIVE: this is not the District's own credit
    description: >-
      an illustrative circuit breaker, which refunds property tax above 4% of income, up to $1,200, to
      owners with incomes up to $75,000
    policy:
      property_tax:
        name: circuit breaker
        where: income <= 75000
        amount: -min(1200, max(0, bill - 4% * max(income, 0)))
