# Official costings of UK stamp duty on homes, in million GBP; a positive amount is a gain to the
# Exchequer. They are forecasts made at the time, after behaviour, and none is an outturn.
#
# The measures are the stamp duty head of the OBR's Policy measures database (November 2025), whose
# titles give the laws. The ready reckoner is HMRC's Direct effects of illustrative tax changes (June
# 2025). Both were read in copies in GitHub's PolicyEngine/policyengine-scorecard, commit 0d90603.

example: england
data_year: 2024           # the fiscal year of the example's sales starts in this year
price_growth: 3%          # ASSUMED, to move prices to the year of each costing

laws:
  slab: {transaction_tax: uk-slab-2014}
  slice: {transaction_tax: uk-marginal-2014}
  surcharge:
    transaction_tax: uk-marginal-2014
    buyers:
      additional: &additional [uk-marginal-2014, {kind: slab, bands: [{at_or_above: 40000, rate: 3%}]}]
  relief:
    transaction_tax: uk-marginal-2014
    buyers: {additional: *additional, first_time: england-2025/first_time}
  holiday: {transaction_tax: england-2020}
  step-down: {transaction_tax: england-2021}
  thresholds: {transaction_tax: england-2022}
  five-points: {transaction_tax: england-2025}

# A measure is the sum of its steps. `year` starts the fiscal year compared. A step that `lasts` counts
# in full, over all years, and so does the official figure. `in_view` names a parameter that was
# chosen with the row in view.
measures:
  - {name: Slab to slice, event: Autumn 2014, year: 2016, official: -840, steps: [{old: slab, new: slice}]}
  - name: Surcharge of 3%
    event: Autumn 2015
    year: 2018
    official: 910
    in_view: switching
    steps: [{old: slice, new: surcharge}]
  - {name: First-time relief, event: Autumn 2017, year: 2019, official: -550, steps: [{old: surcharge, new: relief}]}
  - {name: 2% more on non-residents, event: Budget 2020, year: 2023, official: 166}
  - name: Holiday
    event: Spending Review 2020
    year: 2020
    official: -3172
    steps: [{old: relief, new: holiday, lasts: 0.75}]
  - name: Holiday extended
    event: Budget 2021
    year: 2021
    official: -1529
    steps:
      - {old: relief, new: holiday, lasts: 1}
      - {old: relief, new: holiday, lasts: 0.75, sign: -1}
      - {old: relief, new: step-down, lasts: 0.25}
  - {name: Higher thresholds, event: Autumn 2022, year: 2024, official: -1048, steps: [{old: relief, new: thresholds}]}
  - {name: Their end, event: Autumn 2022, year: 2026, official: 1442, steps: [{old: thresholds, new: relief}]}
  - name: Surcharge of 5%
    event: Autumn 2024
    year: 2026
    official: 334
    in_view: switching
    steps: [{old: relief, new: five-points}]

# One point less and one point more, on the law of April 2025. A band's rate changes for every kind of
# buyer, and first-time buyers' own 5% moves with the 5% band. The source does not say whether it does.
reckoner:
  law: england-2025
  year: 2026
  rows:
    - {name: 2% band, band: 125000, cut: -450, rise: 420}
    - {name: 5% band, band: 250000, relief_band: 300000, cut: -775, rise: 685}
    - {name: 10% band, band: 925000, cut: -40, rise: 35}
    - {name: 12% band, band: 1500000, cut: 10, rise: -25}
    - {name: Additional homes, buyer: additional, cut: -90, rise: -45, in_view: switching}
    - {name: Non-residents, buyer: non_resident, cut: -10, rise: -10}

# What the OBR expected of the first-time relief besides revenue. Its 3,500 purchases have no period.
relief:
  measure: First-time relief
  price_change: 0.3%
  purchases: 3500
