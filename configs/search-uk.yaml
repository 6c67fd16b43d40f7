# A market like the UK's, in the search model of Eerola and Määttänen.
# To try another economy, replace the targets and the tax. Every command fits the model to them.
format: 1
model: search
name: search-uk
description: An illustrative market like the UK's, set from seven targets in everyday units.
labels: {transaction_tax: stamp duty}
assumptions:
  - every target and the tax. They are illustrative round numbers, not estimates for the UK.

policy:
  transaction_tax: 2.5%                  # an average rate: the model has one kind of house

calibration:
  economy:                               # all ILLUSTRATIVE; rates are yearly
    price_to_income: 6.5
    days_on_market: 117
    turnover: 4.5%                       # of owners
    ownership_rate: 65%
    interest_rate: 2%                    # real
    rental_yield: 4.5%                   # gross
    loan_to_value: 90%                   # the most that a buyer may borrow

solver:
  points: 240                            # the default of 200 is a little coarse for these reforms

reforms:
  one-point-more:
    description: raise stamp duty by one point
    policy: {transaction_tax: 3.5%}
  abolish:
    description: abolish stamp duty, with no tax to replace it
    policy: {transaction_tax: 0}
  owner-tax:
    description: replace stamp duty by a recurrent tax on owners
    policy: {transaction_tax: 0}
    balance: owner_tax
