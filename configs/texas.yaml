# The school tax on owner-occupied homes in Texas, and the rise in its homestead exemption in 2025.
format: 1
model: costing
name: texas
description: The homestead exemption from the school tax in Texas, on owners' homes in 2024.
currency: USD
source: U.S. Census Bureau, American Community Survey 2024, public use microdata, added up by band.
labels: {property_tax: school tax}
assumptions:
  - owners' own estimates stand in for assessments. The cost is 50% above the state's fiscal note, so do not quote it as a forecast.
  - every owner claims the exemption, every district has one rate, and no bill is frozen at age 65.

stock:
  file: data/texas_owners_acs2024_bands.csv
  above: above
  up_to: up_to
  homes: homes
  total_value: total_value

policy:
  property_tax: {name: schools, rate: 0.9086%, exempt: 100000}

reforms:
  exemption:
    description: the homestead exemption rises from $100,000 to $140,000
    policy:
      property_tax: {name: schools, rate: 0.9086%, exempt: 140000}
