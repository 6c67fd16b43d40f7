# A made-up assessor's roll, with copied rows, shops, blocks of flats and bills in two parts.
format: 1
model: costing
name: county-roll
description: A flat yearly tax in place of a transfer tax and the present bills, on an untidy roll.
currency: USD
assumptions:
  - the 1.5% transfer tax, the turnover and the response of sales are made up, like the roll.

stock:
  file: data/county_roll_synthetic.csv
  id: Parcel ID
  columns:
    market: land_value + fill(building_value, 0)
    bill: spring_tax + autumn_tax
  where: property_class not in ['Commercial', 'Vacant land'] and exempt == 'N'
  homes: Units
  total_value: market
  total_tax: bill
  groups: [Ward]

parameters:
  turnover: 5%
  sales_response: 6

policy:
  transaction_tax: 1.5%

reforms:
  swap:
    description: one flat rate replaces both taxes
    policy: {transaction_tax: 0, keep_present_tax: false}
    balance: property_tax
