# Dated examples, not statements of current law. A period is [first day, last day], with null
# where that is not known. A preset without `buyers` holds standard rates only. Of two presets that
# cover one place and day, the later in this file is chosen. Released presets never change amounts.
# `omits` lists rates that the law is known to have had for some buyers, and that the preset lacks.
uk-slab-2014:
  title: UK Stamp Duty Land Tax before the 2014 reform
  label: stamp duty
  place: england
  periods: [[2014-12-03, 2014-12-03]]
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
  remark: >-
    The bands above 500,000 rest on one source.
uk-marginal-2014:
  title: UK Stamp Duty Land Tax after the 2014 reform, at standard rates
  label: stamp duty
  place: england
  periods: [[2014-12-04, 2020-07-07], [2021-10-01, 2022-09-22], [2025-04-01, null]]
  currency: GBP
  source: rates as compiled by PolicyEngine UK 3.4.6, whose dates differ; the first day from the OBR
  omits:
    - {rates: the surcharge on additional homes, period: [2016-04-01, null]}
    - {rates: first-time buyers' relief, period: [2017-11-22, null]}
    - {rates: the surcharge on non-residents, period: [2021-04-01, null]}
  schedule: &sdlt
    kind: marginal
    bands:
      - {above: 125000, rate: 2%}
      - {above: 250000, rate: 5%}
      - {above: 925000, rate: 10%}
      - {above: 1500000, rate: 12%}
  remark: >-
    Scotland left this tax in 2015, and Wales in 2018.
uk-marginal-2022:
  title: Stamp Duty Land Tax with the raised threshold, at standard rates
  label: stamp duty
  place: england
  periods: [[2022-09-23, 2025-03-31]]
  currency: GBP
  source: rates, but not dates, as compiled by PolicyEngine UK 3.4.6
  schedule: &sdlt_raised
    kind: marginal
    bands:
      - {above: 250000, rate: 5%}
      - {above: 925000, rate: 10%}
      - {above: 1500000, rate: 12%}
  remark: >-
    It applies in England and Northern Ireland only.
england-2020:
  title: Stamp Duty Land Tax in England and Northern Ireland, in the holiday of 2020
  label: stamp duty
  place: england
  periods: [[2020-07-08, 2021-06-30]]
  currency: GBP
  source: &sdlt_holiday_source titles in the OBR's policy measures database; secondary (trade pages)
  omits:
    - {rates: the surcharge on non-residents, period: [2021-04-01, null]}
  schedule: &sdlt_holiday
    kind: marginal
    bands:
      - {above: 500000, rate: 5%}
      - {above: 925000, rate: 10%}
      - {above: 1500000, rate: 12%}
  buyers:
    additional: [*sdlt_holiday, {kind: slab, bands: [{at_or_above: 40000, rate: 3%}]}]
  remark: >-
    It was first announced to end on 31 March 2021.
england-2021:
  title: Stamp Duty Land Tax in England and Northern Ireland, as the holiday of 2020 was withdrawn
  label: stamp duty
  place: england
  periods: [[2021-07-01, 2021-09-30]]
  currency: GBP
  source: *sdlt_holiday_source
  schedule: *sdlt_raised
  buyers:
    first_time: [{<<: *sdlt_raised, relief: {bands: [{above: 300000, rate: 5%}], up_to: 500000}}]
    additional: [*sdlt_raised, {kind: slab, bands: [{at_or_above: 40000, rate: 3%}]}]
    non_resident: [*sdlt_raised, {kind: slab, bands: [{at_or_above: 40000, rate: 2%}]}]
england-2022:
  title: Stamp Duty Land Tax in England and Northern Ireland
  label: stamp duty
  place: england
  periods: [[2022-09-23, 2024-10-30]]
  currency: GBP
  source: &sdlt_source secondary (solicitors and builders); gov.uk for the surcharge's rise
  schedule: *sdlt_raised
  buyers:
    first_time: [{<<: *sdlt_raised, relief: {bands: [{above: 425000, rate: 5%}], up_to: 625000}}]
    additional: [*sdlt_raised, {kind: slab, bands: [{at_or_above: 40000, rate: 3%}]}]
    non_resident: [*sdlt_raised, {kind: slab, bands: [{at_or_above: 40000, rate: 2%}]}]
england-2024:
  title: Stamp Duty Land Tax in England and Northern Ireland
  label: stamp duty
  place: england
  periods: [[2024-10-31, 2025-03-31]]
  currency: GBP
  source: *sdlt_source
  schedule: *sdlt_raised
  buyers:
    first_time: [{<<: *sdlt_raised, relief: {bands: [{above: 425000, rate: 5%}], up_to: 625000}}]
    additional: [*sdlt_raised, {kind: slab, bands: [{at_or_above: 40000, rate: 5%}]}]
    non_resident: [*sdlt_raised, {kind: slab, bands: [{at_or_above: 40000, rate: 2%}]}]
england-2025:
  title: Stamp Duty Land Tax in England and Northern Ireland
  label: stamp duty
  place: england
  periods: [[2025-04-01, null]]
  currency: GBP
  source: *sdlt_source
  schedule: *sdlt
  buyers:
    first_time: [{<<: *sdlt, relief: {bands: [{above: 300000, rate: 5%}], up_to: 500000}}]
    additional: [*sdlt, {kind: slab, bands: [{at_or_above: 40000, rate: 5%}]}]
    non_resident: [*sdlt, {kind: slab, bands: [{at_or_above: 40000, rate: 2%}]}]
scotland-2015:
  title: Scotland's Land and Buildings Transaction Tax, at standard rates
  label: Land and Buildings Transaction Tax
  place: scotland
  periods: [[2015-04-01, 2020-07-14], [2021-04-01, null]]
  currency: GBP
  source: &policyengine statutory rates as compiled by PolicyEngine UK 3.4.6
  omits:
    - {rates: the surcharge on additional homes, period: [2016-04-01, null]}
    - {rates: first-time buyers' relief, period: [2018-06-30, null]}
  schedule: &lbtt
    kind: marginal
    bands:
      - {above: 145000, rate: 2%}
      - {above: 250000, rate: 5%}
      - {above: 325000, rate: 10%}
      - {above: 750000, rate: 12%}
scotland-2024:
  title: Scotland's Land and Buildings Transaction Tax
  label: Land and Buildings Transaction Tax
  place: scotland
  periods: [[2024-12-05, null]]
  currency: GBP
  source: the Scottish Government; secondary (solicitors)
  schedule: *lbtt
  buyers:
    first_time: [{<<: *lbtt, relief: {rebate: 600}}]     # the 2% band starts at 175,000
    additional: [*lbtt, {kind: slab, bands: [{at_or_above: 40000, rate: 8%}]}]
  remark: >-
    First-time buyers' relief is held as a rebate of 600, which does not follow a change in the 2% band.
wales-2022:
  title: Wales's Land Transaction Tax, at main rates
  label: Land Transaction Tax
  place: wales
  periods: [[2022-10-10, null]]
  currency: GBP
  source: *policyengine
  omits:
    - {rates: the higher rates on additional homes}
  schedule: &ltt
    kind: marginal
    bands:
      - {above: 225000, rate: 6%}
      - {above: 400000, rate: 7.5%}
      - {above: 750000, rate: 10%}
      - {above: 1500000, rate: 12%}
wales-2024:
  title: Wales's Land Transaction Tax
  label: Land Transaction Tax
  place: wales
  periods: [[2024-12-11, null]]
  currency: GBP
  source: secondary (accountants); one calculator gives other higher-rate bands
  schedule: *ltt
  buyers:
    additional:
      - kind: marginal
        bands:
          - {at_or_above: 40000, rate: 5%, kind: slab}
          - {above: 180000, rate: 8.5%}
          - {above: 250000, rate: 10%}
          - {above: 400000, rate: 12.5%}
          - {above: 750000, rate: 15%}
          - {above: 1500000, rate: 17%}
ireland-2024:
  title: Ireland's stamp duty on homes
  label: stamp duty
  place: ireland
  periods: [[2024-10-02, null]]
  currency: EUR
  source: Revenue eBrief 261/24
  schedule:
    kind: marginal
    bands:
      - {above: 0, rate: 1%}
      - {above: 1000000, rate: 2%}
      - {above: 1500000, rate: 6%}
  buyers:
    bulk: [{kind: marginal, bands: [{above: 0, rate: 15%}]}]
  remark: >-
    A `bulk` buyer takes ten or more homes in a year, flats excepted.
netherlands-2010:
  title: Dutch transfer tax on an own home
  place: netherlands
  periods: [[null, 2011-06-14]]
  currency: EUR
  source: &brokers secondary (press and brokers)
  schedule: {kind: marginal, bands: [{above: 0, rate: 6%}]}
netherlands-2011:
  title: Dutch transfer tax on an own home
  place: netherlands
  periods: [[2011-06-15, null]]
  currency: EUR
  source: *brokers
  omits:
    - {rates: the exemption for young buyers, period: [2021-01-01, null]}
    - {rates: the higher rate for investors, period: [2021-01-01, null]}
  schedule: {kind: marginal, bands: [{above: 0, rate: 2%}]}
netherlands-young-2021:
  title: Dutch transfer tax for buyers aged 18 to 34, once
  place: null
  periods: [[2021-04-01, 2022-12-31]]
  currency: EUR
  source: *brokers
  schedule: {kind: slab, bands: [{above: 400000, rate: 2%}]}
  only_for: buyers aged 18 to 34
  remark: >-
    The limit rests on one source.
netherlands-young-2023:
  title: Dutch transfer tax for buyers aged 18 to 34, once
  place: null
  periods: [[2023-01-01, 2023-12-31]]
  currency: EUR
  source: *brokers
  schedule: {kind: slab, bands: [{above: 440000, rate: 2%}]}
  only_for: buyers aged 18 to 34
netherlands-young-2024:
  title: Dutch transfer tax for buyers aged 18 to 34, once
  place: null
  periods: [[2024-01-01, 2024-12-31]]
  currency: EUR
  source: *brokers
  schedule: {kind: slab, bands: [{above: 510000, rate: 2%}]}
  only_for: buyers aged 18 to 34
  remark: >-
    The limit rests on one source.
netherlands-2025:
  title: Dutch transfer tax on homes
  place: netherlands
  periods: [[2025-01-01, 2025-12-31]]
  currency: EUR
  source: secondary (notaries and brokers)
  schedule: {kind: marginal, bands: [{above: 0, rate: 2%}]}
  buyers:
    young: [{kind: slab, bands: [{above: 525000, rate: 2%}]}]
    additional: [{kind: marginal, bands: [{above: 0, rate: 10.4%}]}]
  remark: >-
    A `young` buyer is aged 18 to 34, and claims once.
netherlands-2026:
  title: Dutch transfer tax on homes
  place: netherlands
  periods: [[2026-01-01, 2026-12-31]]
  currency: EUR
  source: secondary (notaries and brokers)
  schedule: {kind: marginal, bands: [{above: 0, rate: 2%}]}
  buyers:
    young: [{kind: slab, bands: [{above: 555000, rate: 2%}]}]
    additional: [{kind: marginal, bands: [{above: 0, rate: 8%}]}]
  remark: >-
    A `young` buyer is aged 18 to 34, and claims once.
finland-shares-2012:
  title: Finland's transfer tax on housing-company shares
  place: finland-shares
  periods: [[null, 2013-02-28]]
  currency: EUR
  source: &vatt VATT Institute for Economic Research
  omits:
    - {rates: first-time buyers' exemption, period: [null, 2023-12-31]}
  schedule: {kind: marginal, bands: [{above: 0, rate: 1.6%}]}
  remark: >-
    The rate rests on one source. The study of the 2013 reform puts it at 1.5%, and so has a larger
    reform than these presets.
finland-shares-2013:
  title: Finland's transfer tax on housing-company shares (the base includes the company's loan)
  place: finland-shares
  periods: [[2013-03-01, 2023-10-11]]
  currency: EUR
  source: *vatt
  omits:
    - {rates: first-time buyers' exemption, period: [null, 2023-12-31]}
  schedule: {kind: marginal, bands: [{above: 0, rate: 2%}]}
finland-shares-2023:
  title: Finland's transfer tax on housing-company shares
  place: finland-shares
  periods: [[2023-10-12, null]]
  currency: EUR
  source: Finnish Tax Administration
  omits:
    - {rates: first-time buyers' exemption, period: [null, 2023-12-31]}
  schedule: {kind: marginal, bands: [{above: 0, rate: 1.5%}]}
finland-real-estate-2013:
  title: Finland's transfer tax on real estate
  place: finland-real-estate
  periods: [[null, 2023-10-11]]
  currency: EUR
  source: *vatt
  omits:
    - {rates: first-time buyers' exemption, period: [null, 2023-12-31]}
  schedule: {kind: marginal, bands: [{above: 0, rate: 4%}]}
finland-real-estate-2023:
  title: Finland's transfer tax on real estate
  place: finland-real-estate
  periods: [[2023-10-12, null]]
  currency: EUR
  source: Finnish Tax Administration
  omits:
    - {rates: first-time buyers' exemption, period: [null, 2023-12-31]}
  schedule: {kind: marginal, bands: [{above: 0, rate: 3%}]}
france-2025:
  title: France's transfer duties on existing homes, in most departments
  label: transfer duty
  place: france
  periods: [[2025-04-01, 2028-03-31]]
  currency: EUR
  source: &french secondary (press and brokers), which differ on the last day and on a cap to the relief
  schedule: {kind: marginal, bands: [{above: 0, rate: 6.3185%}]}
  buyers:
    first_time: [&french_lower {kind: marginal, bands: [{above: 0, rate: 5.80665%}]}]
france-lower-2025:
  title: France's transfer duties on existing homes, where the department keeps 4.5%
  label: transfer duty
  place: france-lower
  periods: [[2025-04-01, null]]
  currency: EUR
  source: *french
  schedule: *french_lower
# A German state's rate is dated from 2024, the year of the source, unless its start is known.
baden-wuerttemberg-2024:
  title: German transfer tax in Baden-Württemberg
  place: baden-wuerttemberg
  periods: [[2024-01-01, null]]
  currency: EUR
  source: &german Tax Foundation; the city of Bremen; secondary (brokers)
  schedule: {kind: marginal, bands: [{above: 0, rate: 5%}]}
bavaria-2024:
  title: German transfer tax in Bavaria
  place: bavaria
  periods: [[2024-01-01, null]]
  currency: EUR
  source: *german
  schedule: {kind: marginal, bands: [{above: 0, rate: 3.5%}]}
berlin-2024:
  title: German transfer tax in Berlin
  place: berlin
  periods: [[2024-01-01, null]]
  currency: EUR
  source: *german
  schedule: {kind: marginal, bands: [{above: 0, rate: 6%}]}
brandenburg-2024:
  title: German transfer tax in Brandenburg
  place: brandenburg
  periods: [[2024-01-01, null]]
  currency: EUR
  source: *german
  schedule: {kind: marginal, bands: [{above: 0, rate: 6.5%}]}
bremen-2025:
  title: German transfer tax in Bremen
  place: bremen
  periods: [[2025-07-01, null]]
  currency: EUR
  source: *german
  schedule: {kind: marginal, bands: [{above: 0, rate: 5.5%}]}
hamburg-2023:
  title: German transfer tax in Hamburg
  place: hamburg
  periods: [[2023-01-01, null]]
  currency: EUR
  source: *german
  schedule: {kind: marginal, bands: [{above: 0, rate: 5.5%}]}
hesse-2024:
  title: German transfer tax in Hesse
  place: hesse
  periods: [[2024-01-01, null]]
  currency: EUR
  source: *german
  schedule: {kind: marginal, bands: [{above: 0, rate: 6%}]}
lower-saxony-2024:
  title: German transfer tax in Lower Saxony
  place: lower-saxony
  periods: [[2024-01-01, null]]
  currency: EUR
  source: *german
  schedule: {kind: marginal, bands: [{above: 0, rate: 5%}]}
mecklenburg-vorpommern-2024:
  title: German transfer tax in Mecklenburg-Vorpommern
  place: mecklenburg-vorpommern
  periods: [[2024-01-01, null]]
  currency: EUR
  source: *german
  schedule: {kind: marginal, bands: [{above: 0, rate: 6%}]}
north-rhine-westphalia-2024:
  title: German transfer tax in North Rhine-Westphalia
  place: north-rhine-westphalia
  periods: [[2024-01-01, null]]
  currency: EUR
  source: *german
  schedule: {kind: marginal, bands: [{above: 0, rate: 6.5%}]}
rhineland-palatinate-2024:
  title: German transfer tax in Rhineland-Palatinate
  place: rhineland-palatinate
  periods: [[2024-01-01, null]]
  currency: EUR
  source: *german
  schedule: {kind: marginal, bands: [{above: 0, rate: 5%}]}
saarland-2024:
  title: German transfer tax in Saarland
  place: saarland
  periods: [[2024-01-01, null]]
  currency: EUR
  source: *german
  schedule: {kind: marginal, bands: [{above: 0, rate: 6.5%}]}
saxony-2023:
  title: German transfer tax in Saxony
  place: saxony
  periods: [[2023-01-01, null]]
  currency: EUR
  source: *german
  schedule: {kind: marginal, bands: [{above: 0, rate: 5.5%}]}
saxony-anhalt-2024:
  title: German transfer tax in Saxony-Anhalt
  place: saxony-anhalt
  periods: [[2024-01-01, null]]
  currency: EUR
  source: *german
  schedule: {kind: marginal, bands: [{above: 0, rate: 5%}]}
schleswig-holstein-2024:
  title: German transfer tax in Schleswig-Holstein
  place: schleswig-holstein
  periods: [[2024-01-01, null]]
  currency: EUR
  source: *german
  schedule: {kind: marginal, bands: [{above: 0, rate: 6.5%}]}
thuringia-2024:
  title: German transfer tax in Thuringia
  place: thuringia
  periods: [[2024-01-01, null]]
  currency: EUR
  source: *german
  schedule: {kind: marginal, bands: [{above: 0, rate: 5%}]}
new-south-wales-2024:
  title: transfer duty in New South Wales
  label: transfer duty
  place: new-south-wales
  periods: [[2024-07-01, 2025-06-30]]
  currency: AUD
  source: the NSW Government; secondary (calculators)
  omits:
    - {rates: the foreign buyers' surcharge}
  schedule: &nsw_2024
    kind: marginal
    bands:
      - {above: 0, rate: 1.25%}
      - {above: 17000, rate: 1.5%}
      - {above: 36000, rate: 1.75%}
      - {above: 97000, rate: 3.5%}
      - {above: 364000, rate: 4.5%}
      - {above: 1212000, rate: 5.5%}
      - {above: 3636000, rate: 7%}
  buyers:
    first_time: [{<<: *nsw_2024, relief: {up_to: 800000, gone_at: 1000000}}]
  remark: >-
    The thresholds are indexed each July.
new-south-wales-2025:
  title: transfer duty in New South Wales
  label: transfer duty
  place: new-south-wales
  periods: [[2025-07-01, 2026-06-30]]
  currency: AUD
  source: the NSW Government; secondary (calculators)
  schedule: &nsw_2025
    kind: marginal
    bands:
      - {above: 0, rate: 1.25%}
      - {above: 17000, rate: 1.5%}
      - {above: 37000, rate: 1.75%}
      - {above: 99000, rate: 3.5%}
      - {above: 372000, rate: 4.5%}
      - {above: 1240000, rate: 5.5%}
      - {above: 3721000, rate: 7%}
  buyers:
    first_time: [{<<: *nsw_2025, relief: {up_to: 800000, gone_at: 1000000}}]
    foreign: [*nsw_2025, {kind: marginal, bands: [{above: 0, rate: 9%}]}]
  remark: >-
    The thresholds are indexed each July.
victoria-2021:
  title: Victoria's land transfer duty at general rates (own homes up to 550,000 pay less)
  label: land transfer duty
  place: victoria
  periods: [[2021-07-01, null]]
  currency: AUD
  source: State Revenue Office Victoria
  schedule: &victoria
    kind: marginal
    bands:
      - {above: 0, rate: 1.4%}
      - {above: 25000, rate: 2.4%}
      - {above: 130000, rate: 6%}
      - {above: 960000, rate: 5.5%, kind: slab}
      - {above: 2000000, rate: 6.5%}
victoria-2021-buyers:
  title: Victoria's land transfer duty, where the standard buyer will live in the home
  label: land transfer duty
  place: victoria
  periods: [[2021-07-01, null]]
  currency: AUD
  source: State Revenue Office Victoria
  schedule:
    <<: *victoria
    relief:
      up_to: 550000
      bands:
        - {above: 0, rate: 1.4%}
        - {above: 25000, rate: 2.4%}
        - {above: 130000, rate: 5%}
        - {above: 440000, rate: 6%}
  buyers:
    first_time: [{<<: *victoria, relief: {up_to: 600000, gone_at: 750000, taper: share}}]
    additional: [*victoria]
    foreign: [*victoria, {kind: marginal, bands: [{above: 0, rate: 8%}]}]
ontario-2017:
  title: Ontario's Land Transfer Tax, at standard rates
  label: land transfer tax
  place: ontario
  periods: [[2017-01-01, null]]
  currency: CAD
  source: &lawyers secondary (law firms and brokers)
  schedule: &ontario
    kind: marginal
    bands:
      - {above: 0, rate: 0.5%}
      - {above: 55000, rate: 1%}
      - {above: 250000, rate: 1.5%}
      - {above: 400000, rate: 2%}
      - {above: 2000000, rate: 2.5%}
ontario-2017-buyers:
  title: Ontario's Land Transfer Tax
  label: land transfer tax
  place: ontario
  periods: [[2017-01-01, null]]
  currency: CAD
  source: *lawyers
  schedule: *ontario
  buyers:
    first_time: [{<<: *ontario, relief: {rebate: 4000}}]
toronto-2008:
  title: Toronto's original municipal tax, due on top of Ontario's
  label: land transfer tax
  place: toronto
  periods: [[2008-02-01, 2017-02-28]]
  currency: CAD
  source: *lawyers
  omits:
    - {rates: first-time buyers' rebate}
  schedule:
    kind: marginal
    bands:
      - {above: 0, rate: 0.5%}
      - {above: 55000, rate: 1%}
      - {above: 400000, rate: 2%}
toronto-2017:
  title: Toronto's municipal tax, due on top of Ontario's
  label: land transfer tax
  place: toronto
  periods: [[2017-03-01, 2023-12-31]]
  currency: CAD
  source: *lawyers
  schedule: *ontario
  buyers:
    first_time: [{<<: *ontario, relief: {rebate: 4475}}]
toronto-2024:
  title: Toronto's municipal tax, due on top of Ontario's, at standard rates
  label: land transfer tax
  place: toronto
  periods: [[2024-01-01, 2026-03-31]]
  currency: CAD
  source: *lawyers
  schedule: &toronto_2024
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
toronto-2024-buyers:
  title: Toronto's municipal tax, due on top of Ontario's
  label: land transfer tax
  place: toronto
  periods: [[2024-01-01, 2026-03-31]]
  currency: CAD
  source: *lawyers
  schedule: *toronto_2024
  buyers:
    first_time: [{<<: *toronto_2024, relief: {rebate: 4475}}]
toronto-2026:
  title: Toronto's municipal tax, due on top of Ontario's
  label: land transfer tax
  place: toronto
  periods: [[2026-04-01, null]]
  currency: CAD
  source: City of Toronto
  schedule: &toronto_2026
    kind: marginal
    bands:
      - {above: 0, rate: 0.5%}
      - {above: 55000, rate: 1%}
      - {above: 250000, rate: 1.5%}
      - {above: 400000, rate: 2%}
      - {above: 2000000, rate: 2.5%}
      - {above: 3000000, rate: 4.4%}
      - {above: 4000000, rate: 5.45%}
      - {above: 5000000, rate: 6.5%}
      - {above: 10000000, rate: 7.55%}
      - {above: 20000000, rate: 8.6%}
  buyers:
    first_time: [{<<: *toronto_2026, relief: {rebate: 4475}}]
british-columbia-2018:
  title: British Columbia's Property Transfer Tax, at standard rates
  label: property transfer tax
  place: british-columbia
  periods: [[2018-02-21, null]]
  currency: CAD
  source: Government of British Columbia
  omits:
    - {rates: first-time buyers' exemption}
    - {rates: the foreign buyers' tax}
  schedule: &bc
    kind: marginal
    bands:
      - {above: 0, rate: 1%}
      - {above: 200000, rate: 2%}
      - {above: 2000000, rate: 3%}
      - {above: 3000000, rate: 5%}
british-columbia-2024:
  title: British Columbia's Property Transfer Tax
  label: property transfer tax
  place: british-columbia
  periods: [[2024-04-01, null]]
  currency: CAD
  source: Government of British Columbia; secondary (brokers)
  schedule: *bc
  buyers:
    first_time: [{<<: *bc, relief: {rebate: 8000, up_to: 835000, gone_at: 860000}}]
    foreign: [*bc, {kind: marginal, bands: [{above: 0, rate: 20%}]}]
  remark: >-
    The foreign buyers' tax applies in parts of the province only.
new-york-city-2019:
  title: New York City's mansion tax on the buyer, with city and state taxes on the seller
  place: new-york-city
  periods: [[2019-07-01, null]]
  currency: USD
  source: secondary (brokers), unclear on whether a price of exactly 500,000 pays 1.425%
  schedule:
    kind: slab
    paid_by: buyer
    bands:
      - {at_or_above: 1000000, rate: 1%}
      - {at_or_above: 2000000, rate: 1.25%}
      - {at_or_above: 3000000, rate: 1.5%}
      - {at_or_above: 5000000, rate: 2.25%}
      - {at_or_above: 10000000, rate: 3.25%}
      - {at_or_above: 15000000, rate: 3.5%}
      - {at_or_above: 20000000, rate: 3.75%}
      - {at_or_above: 25000000, rate: 3.9%}
  plus:
    - {kind: slab, paid_by: seller, bands: [{above: 0, rate: 1%}, {above: 500000, rate: 1.425%}]}
    - kind: slab
      paid_by: seller
      bands: [{above: 0, rate: 0.4%}, {at_or_above: 3000000, rate: 0.65%}]
los-angeles-2023:
  title: Los Angeles's transfer taxes on the seller, with Measure ULA
  place: los-angeles
  periods: [[2023-04-01, 2024-06-30]]
  currency: USD
  source: Los Angeles Office of Finance; secondary (brokers)
  schedule:
    kind: slab
    paid_by: seller
    bands:
      - {above: 0, rate: 0.56%}
      - {above: 5000000, rate: 4.56%}
      - {at_or_above: 10000000, rate: 6.06%}
los-angeles-2024:
  title: Los Angeles's transfer taxes on the seller, with Measure ULA
  place: los-angeles
  periods: [[2024-07-01, 2025-06-30]]
  currency: USD
  source: Los Angeles Office of Finance; secondary (brokers)
  schedule:
    kind: slab
    paid_by: seller
    bands:
      - {above: 0, rate: 0.56%}
      - {above: 5150000, rate: 4.56%}
      - {at_or_above: 10300000, rate: 6.06%}
los-angeles-2025:
  title: Los Angeles's transfer taxes on the seller, with Measure ULA
  place: los-angeles
  periods: [[2025-07-01, 2026-06-30]]
  currency: USD
  source: Los Angeles Office of Finance; secondary (brokers)
  schedule:
    kind: slab
    paid_by: seller
    bands:
      - {above: 0, rate: 0.56%}
      - {above: 5300000, rate: 4.56%}
      - {at_or_above: 10600000, rate: 6.06%}
  remark: >-
    The thresholds are indexed each July.
washington-2023:
  title: Washington State's real estate excise tax on the seller
  label: real estate excise tax
  place: washington
  periods: [[2023-01-01, null]]
  currency: USD
  source: secondary (brokers)
  schedule:
    kind: marginal
    paid_by: seller
    bands:
      - {above: 0, rate: 1.1%}
      - {above: 525000, rate: 1.28%}
      - {above: 1525000, rate: 2.75%}
      - {above: 3025000, rate: 3%}
  remark: >-
    A local tax, often 0.5%, is extra.
singapore-2023:
  title: Singapore's Buyer's Stamp Duty, with the additional duty
  label: stamp duty
  place: singapore
  periods: [[2023-04-27, null]]
  currency: SGD
  source: secondary (brokers)
  schedule: &singapore
    kind: marginal
    bands:
      - {above: 0, rate: 1%}
      - {above: 180000, rate: 2%}
      - {above: 360000, rate: 3%}
      - {above: 1000000, rate: 4%}
      - {above: 1500000, rate: 5%}
      - {above: 3000000, rate: 6%}
  buyers:
    additional: [*singapore, {kind: marginal, bands: [{above: 0, rate: 20%}]}]
    third: [*singapore, {kind: marginal, bands: [{above: 0, rate: 30%}]}]
    resident: [*singapore, {kind: marginal, bands: [{above: 0, rate: 5%}]}]
    resident_additional: [*singapore, {kind: marginal, bands: [{above: 0, rate: 30%}]}]
    resident_third: [*singapore, {kind: marginal, bands: [{above: 0, rate: 35%}]}]
    foreign: [*singapore, {kind: marginal, bands: [{above: 0, rate: 60%}]}]
    entity: [*singapore, {kind: marginal, bands: [{above: 0, rate: 65%}]}]
  remark: >-
    The kinds `standard`, `additional` and `third` are a citizen's first, second and later homes.
