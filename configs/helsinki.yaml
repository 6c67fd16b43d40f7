# Helsinki's transaction tax, in the assignment model of Määttänen and Terviö.
format: 1
model: assignment
name: helsinki
description: Helsinki around 2004 under a 2% transaction tax, on synthetic data.
currency: EUR
labels: {transaction_tax: transfer tax}

# With your own data, remove these two keys.
synthetic: true
source: >-
  A stand-in for Statistics Finland's 2004 Wealth Survey, which is not public. Its curves were
  fitted to the benchmark results of Määttänen and Terviö.

data:
  curves: data/helsinki_synthetic.csv    # columns value, income; one row a house type

parameters:
  elasticity: 1
  other_costs: 0.04
  interest_rate: 0.05
  years: 10

policy:                                  # the policy under which the data arose
  transaction_tax: 0.02

calibration:
  method: exact
  targets: {trade_share: 0.336}          # share of households that move in ten years

reforms:
  property-tax:
    description: replace transfer tax by a yearly property tax
    policy: {transaction_tax: 0}
    balance: property_tax
  abolish:
    description: abolish transfer tax, with no tax to replace it
    policy: {transaction_tax: 0}
  double:
    description: double transfer tax
    policy: {transaction_tax: 0.04}

  # The paper's sensitivity analysis: the first reform again, in a changed economy.
  low-costs: &to-property-tax
    description: replace transfer tax by a yearly property tax, where moving is cheap
    baseline: {parameters: {other_costs: 0.02}}
    policy: {transaction_tax: 0}
    balance: property_tax
  high-costs:
    <<: *to-property-tax
    description: replace transfer tax by a yearly property tax, where moving is dear
    baseline: {parameters: {other_costs: 0.08}}
  small-shocks:
    <<: *to-property-tax
    description: replace transfer tax by a yearly property tax, where incomes are steadier
    baseline: {parameters: {shock_sd: 0.366}}   # 0.1 less
  large-shocks:
    <<: *to-property-tax
    description: replace transfer tax by a yearly property tax, where incomes are riskier
    baseline: {parameters: {shock_sd: 0.566}}   # 0.1 more
  similar-houses:
    <<: *to-property-tax
    description: replace transfer tax by a yearly property tax, where houses are more alike
    baseline: {parameters: {quality_step_scale: 0.75}}
  varied-houses:
    <<: *to-property-tax
    description: replace transfer tax by a yearly property tax, where houses differ more
    baseline: {parameters: {quality_step_scale: 1.25}}
  from-8-percent:
    <<: *to-property-tax
    description: replace transfer tax by a yearly property tax, from a higher starting rate
    baseline: {policy: {transaction_tax: 0.08}}

figures:
  elasticities: [0.667, 1.333]
  high_tax: 0.08
