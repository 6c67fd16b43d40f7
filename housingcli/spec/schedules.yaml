# Dated examples, not statements of current law: standard residential rates, with no surcharges
# and no reliefs unless the title says so.
uk-slab-2014:
  title: UK Stamp Duty Land Tax before the 2014 reform
  dates: as on 3 December 2014
  currency: GBP
  source: statutory rates as compiled by PolicyEngine UK 3.4.6; press reports of 3 December 2014
  schedule:
    kind: slab
    bands:
      - {above: 125000, rate: 1%}
      - {above: 250000, rate: 3%}
      - {above: 500000, rate: 4%}
      - {above: 1000000, rate: 5%}
      - {above: 2000000, rate: 7%}
uk-marginal-2014:
  title: UK Stamp Duty Land Tax after the 2014 reform
  dates: 4 December 2014 to 7 July 2020, 1 October 2021 to 22 September 2022, and from 1 April 2025
  currency: GBP
  source: &policyengine statutory rates as compiled by PolicyEngine UK 3.4.6
  schedule:
    kind: marginal
    bands:
      - {above: 125000, rate: 2%}
      - {above: 250000, rate: 5%}
      - {above: 925000, rate: 10%}
      - {above: 1500000, rate: 12%}
uk-marginal-2022:
  title: UK Stamp Duty Land Tax with the raised threshold
  dates: 23 September 2022 to 31 March 2025
  currency: GBP
  source: *policyengine
  schedule:
    kind: marginal
    bands:
      - {above: 250000, rate: 5%}
      - {above: 925000, rate: 10%}
      - {above: 1500000, rate: 12%}
scotland-2015:
  title: Scotland's Land and Buildings Transaction Tax
  dates: from 1 April 2015, except 15 July 2020 to 31 March 2021
  currency: GBP
  source: *policyengine
  schedule:
    kind: marginal
    bands:
      - {above: 145000, rate: 2%}
      - {above: 250000, rate: 5%}
      - {above: 325000, rate: 10%}
      - {above: 750000, rate: 12%}
wales-2022:
  title: Wales's Land Transaction Tax
  dates: from 10 October 2022
  currency: GBP
  source: *policyengine
  schedule:
    kind: marginal
    bands:
      - {above: 225000, rate: 6%}
      - {above: 400000, rate: 7.5%}
      - {above: 750000, rate: 10%}
      - {above: 1500000, rate: 12%}
victoria-2021:
  title: Victoria's land transfer duty at general rates (own homes up to 550,000 pay less)
  dates: from 1 July 2021
  currency: AUD
  source: State Revenue Office Victoria
  schedule:
    kind: marginal
    bands:
      - {above: 0, rate: 1.4%}
      - {above: 25000, rate: 2.4%}
      - {above: 130000, rate: 6%}
      - {above: 960000, rate: 5.5%, kind: slab}
      - {above: 2000000, rate: 6.5%}
ontario-2017:
  title: Ontario's Land Transfer Tax
  dates: from 1 January 2017
  currency: CAD
  source: &secondary secondary (law firms and brokers)
  schedule:
    kind: marginal
    bands:
      - {above: 0, rate: 0.5%}
      - {above: 55000, rate: 1%}
      - {above: 250000, rate: 1.5%}
      - {above: 400000, rate: 2%}
      - {above: 2000000, rate: 2.5%}
toronto-2008:
  title: Toronto's original municipal tax, due on top of Ontario's
  dates: from early 2008
  currency: CAD
  source: *secondary
  schedule:
    kind: marginal
    bands:
      - {above: 0, rate: 0.5%}
      - {above: 55000, rate: 1%}
      - {above: 400000, rate: 2%}
toronto-2024:
  title: Toronto's municipal tax, due on top of Ontario's
  dates: 1 January 2024 to 31 March 2026
  currency: CAD
  source: *secondary
  schedule:
    kind: marginal
    bands:
      - {above: 0, rate: 0.5%}
      - {above: 55000, rate: 1%}
      - {above: 250000, rate: 1.5%}
      - {above: 400000, rate: 2%}
      - {above: 2000000, rate: 2.5%}
      - {above: 3000000, rate: 3.5%}
      - {above: 4000000, rate: 4.5%}
      - {above: 5000000, rate: 5.5%}
      - {above: 10000000, rate: 6.5%}
      - {above: 20000000, rate: 7.5%}
finland-shares-2012:
  title: Finland's transfer tax on housing-company shares
  dates: before March 2013
  currency: EUR
  source: VATT Institute for Economic Research
  schedule: {kind: marginal, bands: [{above: 0, rate: 1.6%}]}
finland-shares-2013:
  title: Finland's transfer tax on housing-company shares (the base includes the company's loan)
  dates: March 2013 to 11 October 2023
  currency: EUR
  source: VATT Institute for Economic Research
  schedule: {kind: marginal, bands: [{above: 0, rate: 2%}]}
finland-shares-2023:
  title: Finland's transfer tax on housing-company shares
  dates: from 12 October 2023
  currency: EUR
  source: Finnish Tax Administration, as proposed
  schedule: {kind: marginal, bands: [{above: 0, rate: 1.5%}]}
finland-real-estate-2013:
  title: Finland's transfer tax on real estate
  dates: until 11 October 2023
  currency: EUR
  source: VATT Institute for Economic Research
  schedule: {kind: marginal, bands: [{above: 0, rate: 4%}]}
finland-real-estate-2023:
  title: Finland's transfer tax on real estate
  dates: from 12 October 2023
  currency: EUR
  source: Finnish Tax Administration, as proposed
  schedule: {kind: marginal, bands: [{above: 0, rate: 3%}]}
netherlands-2010:
  title: Dutch transfer tax on an own home
  dates: before 15 June 2011
  currency: EUR
  source: secondary (press and brokers)
  schedule: {kind: marginal, bands: [{above: 0, rate: 6%}]}
netherlands-2011:
  title: Dutch transfer tax on an own home
  dates: from 15 June 2011
  currency: EUR
  source: secondary (press and brokers)
  schedule: {kind: marginal, bands: [{above: 0, rate: 2%}]}
netherlands-young-2021:
  title: Dutch transfer tax for buyers aged 18 to 34, once
  dates: from 1 April 2021
  currency: EUR
  source: secondary (press and brokers)
  schedule: {kind: slab, bands: [{above: 400000, rate: 2%}]}
netherlands-young-2023:
  title: Dutch transfer tax for buyers aged 18 to 34, once
  dates: in 2023
  currency: EUR
  source: secondary (press and brokers)
  schedule: {kind: slab, bands: [{above: 440000, rate: 2%}]}
netherlands-young-2024:
  title: Dutch transfer tax for buyers aged 18 to 34, once
  dates: in 2024
  currency: EUR
  source: secondary (press and brokers)
  schedule: {kind: slab, bands: [{above: 510000, rate: 2%}]}
