# What happened when transaction taxes really changed. `validate` and `compare` read this, and paths
# quote it; no solver does. The figures come from abstracts and summaries, and none has a standard
# error: `range` is how far an estimate moves between drafts or groups. A study with no `effect`
# found none that was significant.

reforms:
  toronto:
    name: Toronto 2008
    before: 1.1%
    after: 2.2%
    assumed: Ontario's tax is taken to be 1.1%, like the city's new one, and both to be flat
  toronto-effective:
    name: Toronto 2008
    before: 1.1%
    after: 2.4%
    assumed: the study's rise of 1.3 points starts from 1.1%
  finland:
    name: Finland 2013
    before: 1.5%
    after: 2%
    assumed: the widening of the base to the housing company's loan is left out
    home_of: [helsinki, finland]
  germany:
    name: German states
    before: 4%
    after: 5%
    assumed: a rise of one point starts from 4%
  uk-notch:
    name: UK notch
    before: 1%
    after: 3%
    assumed: the step between two bands is treated as a rise for all homes
  france:
    name: France 2014
    before: 3.8%
    after: 4.5%
    assumed: the departmental rate is the whole tax
  los-angeles:
    name: Los Angeles 2023
    before: 0.56%
    after: 4.56%
    assumed: the rate from USD 5 million is treated as a tax on all homes
  netherlands:
    name: Netherlands
    before: 6%
    after: 5%
    assumed: the cut of one point starts from 6%
    home_of: [netherlands, netherlands-delay]
  one-point:
    name: UK costings
    before: 2%
    after: 3%
    assumed: a rise of one point starts from 2%
  germany-announced:
    name: German states
    before: 4%
    after: 5%
    timing: {announced: 0.5}
    assumed: the rises, whose size is not stated, are from 4% to 5% with six months of notice
  uk-holiday:
    name: UK holiday 2008
    before: 1%
    after: 0
    timing: {lasts: 1.3333333333}
    assumed: the holiday covers all homes, its 16 months are known at once, and there is no crash

studies:
  - authors: Dachis, Duranton and Turner (2012)
    journal: Journal of Economic Geography 12(2)
    source: researchonline.lse.ac.uk/id/eprint/42508
    reform: toronto
    findings:
      - {outcome: sales, effect: -15%, remark: single-family homes}
      - {outcome: prices, effect: -1.1%, remark: "roughly the tax"}
  - authors: Haider, Anwar and Holmes (2016)
    source: econpapers.repec.org/paper/mfgwpaper/28.htm
    reform: toronto
    findings:
      - {outcome: sales, remark: condominiums included}
  - authors: Han, Ngai and Sheedy (2025)
    source: a summary at macropaperwarehouse.com
    reform: toronto-effective
    findings:
      - {outcome: sales, effect: -9.6%, remark: "purchases to live in; those to let rose by 9.3%"}
  - authors: Eerola, Harjunen, Lyytikäinen and Saarimaa (2021)
    journal: Journal of Urban Economics 124
    source: lagv2019.sciencesconf.org/250884
    reform: finland
    findings:
      - {outcome: sales, effect: -7%, range: [-7%, -5.6%], remark: "moves, with spillovers added by a model; 2019 abstract"}
  - authors: Fritzsche and Vandrei (2019)
    journal: Regional Science and Urban Economics 74
    source: dev.medworm.com/641715673
    reform: germany
    findings:
      - {outcome: sales, effect: -7%, range: [-7%, -6%], remark: single-family homes}
      - {outcome: month_before, effect: 41%, reform: germany-announced, chosen_for: [netherlands-delay]}
      - {outcome: month_after, effect: -42%, reform: germany-announced, chosen_for: [netherlands-delay]}
  - authors: Petkova and Weichenrieder (2017)
    source: research.wu.ac.at/en/publications/price-and-quantity-effects-of-the-german-real-estate-transfer-tax-3
    reform: germany
    findings:
      - {outcome: sales, effect: -5%, remark: "houses; their elasticity of -0.23, on a tax a quarter higher"}
      - {outcome: sales, remark: flats}
      - {outcome: prices, remark: houses}
  - authors: Dolls, Fuest, Krolage and Neumeier (2025)
    source: papers.ssrn.com/sol3/papers.cfm?abstract_id=3770461
    reform: germany
    findings:
      - {outcome: prices, effect: -3%, range: [-4%, -2%], remark: "after a year; flats fall more than houses"}
  - authors: Hilber and Lyytikäinen (2017)
    journal: Journal of Urban Economics 101
    source: researchonline.lse.ac.uk/id/eprint/58605
    reform: uk-notch
    findings:
      - {outcome: sales, effect: -40%, range: [-40%, -30%], remark: "owners' moves, in the 2012 draft; sales fell by 30%"}
  - authors: Bérard and Trannoy (2018)
    source: insee.fr/en/statistiques/3622039
    reform: france
    findings:
      - {outcome: sales, remark: "nothing lasting; about -6% over three months, net of the rush"}
  - authors: Cato Institute brief
    source: cato.org/research-briefs-economic-policy/effect-los-angeles-mansion-tax-property-tax-revenue
    reform: los-angeles
    findings:
      - {outcome: sales, effect: -38%, remark: "liable properties, commercial ones included"}
  - authors: Manville and Smith (2025)
    source: a summary at cayimby.org
    reform: los-angeles
    findings:
      - {outcome: sales, effect: -50%, range: [-50%, -30%], remark: above the threshold}
  - authors: Van Ommeren and Van Leuvensteijn (2003)
    source: as cited by Wigt, Romijn and van Dijk
    reform: netherlands
    kind: model
    findings:
      - {outcome: sales, effect: 8%, remark: "a model of moving rates, not a reform"}
  - authors: HMRC (2021)
    source: gov.uk/government/publications/responsiveness-of-commercial-transactions-to-stamp-duty-land-tax
    reform: one-point
    kind: assumption
    findings:
      - {outcome: sales, effect: -6%, range: [-7%, -5%], remark: "the middle of its working assumption for homes"}
  - authors: Best and Kleven (2018)
    journal: Review of Economic Studies 85(1)
    source: microeconomicinsights.org/surprising-power-tax-stimulus-housing-market
    reform: uk-holiday
    findings:
      - {outcome: during, effect: 20%, range: [10%, 20%], remark: under half is reversed afterwards}
  - authors: Besley, Meads and Surico (2014)
    source: researchonline.lse.ac.uk/id/eprint/59637
    reform: uk-holiday
    findings:
      - {outcome: during, effect: 8%, remark: mostly reversed soon after}
  # Their rates are not known, so no model is run for these.
  - authors: Slemrod, Weber and Shan (2017)
    source: ssrn.com/abstract=2771229
    findings:
      - {outcome: sales, remark: "no lock-in found from a notch in Washington DC"}
  - authors: Davidoff and Leigh (2013)
    source: iza.org/publications/dp/7463
    findings:
      - {outcome: sales, effect: -6%, remark: "turnover falls by 6% over three years when Australian duty is a tenth higher"}

# The examples that `validate` runs. `sales` and `prices` are keys of their results, and `ranges` names
# choices of `housing robustness`.
examples:
  helsinki: {sales: trade_share, prices: mean_price, ranges: [other costs, period]}
  netherlands: {sales: moves, margins: [sales, timing], ranges: [other costs]}
  netherlands-delay: {sales: moves, margins: [timing], ranges: [other costs]}
  finland: {sales: sales, prices: mean_price}
  australia:
    sales: turnover
    sales_base: ownership_rate
    prices: house_price
    edits: {policy.rebate_transaction_tax: true}    # the paper throws the duty away
  australia-policy:
    sales: turnover
    sales_base: ownership_rate
    prices: house_price
    ranges: [cost of staying]
  england:
    sales: sales
    prices: mean_price
    assumes_response: true
    # The receipts arose under another law than the one that is tested.
    edits: {policy.buyers: {}, data.receipts: null, data.scale: {value: 1000000}}

# Examples that `compare` leaves out unless they are named. Scripts rely on its default rows, so every
# new example goes here.
not_compared: [county-roll, dc, england-stock, england-surcharge, lognormal, netherlands-survey, netherlands-delay, new-york, search-uk, texas, wales]
