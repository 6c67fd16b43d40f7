# The Dutch example with a wait to move, for reforms whose timing matters.
format: 1
model: inaction
name: netherlands-delay
description: Dutch owners in 2005, who wait half a year on average for a chance to move.
currency: EUR
labels: {transaction_tax: transfer tax}
source: Parameters of Wigt, Romijn and van Dijk (CPB), for 2005. The paper has no delay.
assumptions:
  - other moving costs of 4%. The paper finds no single estimate, and tries totals of 2% to 20%.
  - a delay of half a year, chosen to give about the rush seen before tax rises in German states.

# The rest are the Dutch defaults, which the `netherlands` example spells out.
parameters:
  other_costs: 0.04
  move_delay: 0.5                        # years

policy:
  transaction_tax: 0.06

calibration:
  targets: {mean_stay: 17}               # sets the volatility

reforms:                                 # --path writes each month to path.csv
  announced-rise:
    description: raise transfer tax by one point, with advance notice
    policy: {transaction_tax: 0.07}
    timing: {announced: 0.5}
  announced-cut:
    description: cut transfer tax by four points, with advance notice
    policy: {transaction_tax: 0.02}
    timing: {announced: 0.5}
  phase-out:
    description: phase out transfer tax in even steps
    policy: {transaction_tax: 0}
    timing: {phase_in: 10}
  holiday:
    description: a one-year transfer tax holiday
    policy: {transaction_tax: 0.02}
    timing: {lasts: 1}
