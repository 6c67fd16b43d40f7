# Reforms outside England, with their published changes in revenue, in millions of the local currency.
# The figures were read in excerpts of the pages named, several of them press reports.
#
# A reform runs on a shipped `example`, changed by `overrides`, or on a `spec` in the folder specs/. With
# a `year`, that fiscal year of its path is compared, and otherwise a full year at the data's prices.

reforms:
  - name: "New York 2019: transit levy"
    example: new-york
    reform: july-2019
    levy: transit
    forecast: 365
    outturns: {2020: 186, 2022: 536, 2024: 320}
    source: therealdeal.com, 2 April 2019; outturns from smartwealthadvisory.com
    remark: New York's outturns have a weak source, and that of 2024 is a lower bound.

  - name: "Ireland 2024: 6% duty as announced"
    spec: ireland-duty.yaml
    reform: as-announced
    year: "2025"
    forecast: 80
    source: irishnewstoday.com, on Budget 2025

  - name: "Ireland 2024: 6% duty as enacted"
    spec: ireland-duty.yaml
    reform: as-enacted
    year: "2025"
    source: mccannfitzgerald.com, on the Finance Bill
    remark: Ireland's Act spared blocks of flats, after the forecast was made.

  - name: "Wales 2020: higher rates"
    example: wales
    reform: higher-rates
    overrides:
      reforms.higher-rates.policy.buyers.additional:
        - kind: marginal
          bands:
            - {at_or_above: 40000, rate: 4%, kind: slab}
            - {above: 180000, rate: 7.5%}
            - {above: 250000, rate: 9%}
            - {above: 400000, rate: 11.5%}
            - {above: 750000, rate: 14%}
            - {above: 1500000, rate: 16%}
    forecast: 13
    source: insightnewsreport.com, 21 December 2020

  - name: "Wales 2024: higher rates"
    example: wales
    reform: higher-rates
    overrides:
      calendar: {start: 2024-12, fiscal_year_starts: 4, price_growth: 5%, since_data: 5.2}
      reforms.higher-rates:
        baseline:
          policy:
            transaction_tax: wales-2022
            buyers:
              additional:
                kind: marginal
                bands:
                  - {at_or_above: 40000, rate: 4%, kind: slab}
                  - {above: 180000, rate: 7.5%}
                  - {above: 250000, rate: 9%}
                  - {above: 400000, rate: 11.5%}
                  - {above: 750000, rate: 14%}
                  - {above: 1500000, rate: 16%}
        policy: {buyers: {additional: wales-2024/additional}}
    year: 2025-26
    forecast: 7
    source: gov.wales, written statement on the draft budget for 2025-26

  - name: "Ireland 2026: revaluation"
    spec: ireland-property-tax.yaml
    reform: revaluation
    forecast: 45
    source: dailystar.ie; the law is at revenue.ie

  - name: "Texas 2025: homestead exemption"
    example: texas
    reform: exemption
    forecast: -1480
    source: capitol.texas.gov, fiscal note on SB 4 (89R), for 2026
    remark: The Texas survey has no assessments, no take-up of the exemption and no freeze at age 65.
