# Määttänen and Terviö, working paper. The survey is private, so ours rest on synthetic curves:
# hence 10%, and 15% where the result turns on the shape of the quality distribution.
Table 1:
  relative: 10%
  cells:
    "calibrated: gain at 2%": {value: 27.7, status: fitted, reason: &fitted the synthetic curves were fitted to this}
    "calibrated: gain at 8%": {value: 246.2, status: fitted, reason: *fitted}
    "calibrated: revenue at 2%": {value: 223.7, status: fitted, reason: *fitted}
    "calibrated: revenue at 8%": {value: 462, status: fitted, reason: *fitted}
    "calibrated: trade % at 2%": {value: 33.6, status: fitted, reason: *fitted}
    "calibrated: trade % at 8%": {value: 17.7, status: fitted, reason: *fitted}
    "calibrated: winners % at 2%": {value: 39.1, status: fitted, reason: *fitted}
    "calibrated: winners % at 8%": {value: 35.2, status: fitted, reason: *fitted}
    "calibrated: price, 000 at 2%": {value: 244.9, status: fitted, reason: *fitted}
    "calibrated: price, 000 at 8%": {value: 232.5, status: fitted, reason: *fitted}
    "low costs: gain at 2%": 41.3
    "low costs: gain at 8%": 331.1
    "low costs: revenue at 2%": 287
    "low costs: revenue at 8%": 570.7
    "low costs: trade % at 2%": 43
    "low costs: trade % at 8%": 21.7
    "low costs: winners % at 2%": 49.9
    "low costs: winners % at 8%": 43.4
    "low costs: price, 000 at 2%": 249.8
    "low costs: price, 000 at 8%": 236.4
    "high costs: gain at 2%": 15
    "high costs: gain at 8%": 145.5
    "high costs: revenue at 2%": 140.9
    "high costs: revenue at 8%": 307.2
    "high costs: trade % at 2%": 21.5
    "high costs: trade % at 8%": 11.9
    "high costs: winners % at 2%": 25.2
    "high costs: winners % at 8%": 23.4
    "high costs: price, 000 at 2%": 236
    "high costs: price, 000 at 8%": 225.3
    "small shocks: gain at 2%": 28.8
    "small shocks: gain at 8%": 222.5
    "small shocks: revenue at 2%": 159.5
    "small shocks: revenue at 8%": 257
    "small shocks: trade % at 2%": 24.6
    "small shocks: trade % at 8%": 10.2
    "small shocks: winners % at 2%": 31.5
    "small shocks: winners % at 8%": 29.7
    "small shocks: price, 000 at 2%": 246.2
    "small shocks: price, 000 at 8%": 233.8
    "large shocks: gain at 2%": 25.9
    "large shocks: gain at 8%": 247.3
    "large shocks: revenue at 2%": 276.7
    "large shocks: revenue at 8%": 660.7
    "large shocks: trade % at 2%": 40.5
    "large shocks: trade % at 8%": 24.4
    "large shocks: winners % at 2%": 44.9
    "large shocks: winners % at 8%": 39.2
    "large shocks: price, 000 at 2%": 245.6
    "large shocks: price, 000 at 8%": 232.9
    "small quality steps: gain at 2%": {value: 20.1, relative: 15%}
    "small quality steps: gain at 8%": {value: 181.7, relative: 15%}
    "small quality steps: revenue at 2%": {value: 162.8, relative: 15%}
    "small quality steps: revenue at 8%": {value: 338.1, relative: 15%}
    "small quality steps: trade % at 2%": {value: 29.4, relative: 15%}
    "small quality steps: trade % at 8%": {value: 15.2, relative: 15%}
    "small quality steps: winners % at 2%": {value: 34.7, relative: 15%}
    "small quality steps: winners % at 8%": {value: 31.5, relative: 15%}
    "small quality steps: price, 000 at 2%": {value: 200.1, relative: 15%}
    "small quality steps: price, 000 at 8%": {value: 191.1, relative: 15%}
    "large quality steps: gain at 2%": {value: 36.3, relative: 15%}
    "large quality steps: gain at 8%": {value: 311.5, relative: 15%}
    "large quality steps: revenue at 2%": {value: 281.3, relative: 15%}
    "large quality steps: revenue at 8%": {value: 571.9, relative: 15%}
    "large quality steps: trade % at 2%": {value: 36.3, relative: 15%}
    "large quality steps: trade % at 8%": {value: 19.1, relative: 15%}
    "large quality steps: winners % at 2%": {value: 42.1, relative: 15%}
    "large quality steps: winners % at 8%": {value: 37.7, relative: 15%}
    "large quality steps: price, 000 at 2%": {value: 290.1, relative: 15%}
    "large quality steps: price, 000 at 8%": {value: 274.6, relative: 15%}
Text:
  cells:
    shock sd, elasticity 2/3: {value: 0.40, tolerance: 0.015}
    shock sd, elasticity 1: {value: 0.47, tolerance: 0.015, status: fitted, reason: *fitted}
    shock sd, elasticity 4/3: {value: 0.51, tolerance: 0.015}
    # The paper gives 9 to 11%; 9 to 11.5% is accepted.
    revenue peak %, elasticity 2/3: &peak {value: 10.25, tolerance: 1.25, reason: the paper gives 9 to 11}
    revenue peak %, elasticity 1: *peak
    revenue peak %, elasticity 4/3: *peak
    trade % at 0%: {value: 40, relative: 10%}
    trade % at 1%: {value: 36, relative: 10%}
    gain at 2%: {value: 35, relative: 10%, status: misprint, reason: "the text has 35 and 40, Table 1 has 27.7"}
    gain at 6%: {value: 180, relative: 10%}
    marginal cost at 2%: {value: 1.3, relative: 10%}
    marginal cost at 6%:
      value: 2.5
      tolerance: 0.5
      status: differs
      reason: &steeper the synthetic curves give less revenue and more cost than Table 1, which compounds near the peak
    marginal cost at 7%: {value: 3, relative: 10%, status: differs, reason: *steeper}
