# Iacoviello, Nunes and Prestipino (2025), with the parameters of their Table 1. The paper does not
# say at which elasticity Table 2 was computed; we use 0.03, that of its Figure 1. The two solution
# methods differ, and the table's parts miss their own total by 0.01.
Table 2:
  tolerance: 0.02
  cells:
    "borrower: total, %": 0.19
    "borrower: short run, %": 0.18
    "borrower: long run, %": -0.06
    "borrower: variance, %": 0.06
    "saver: total, %": 0.02
    "saver: short run, %": -0.03
    "saver: long run, %": 0.06
    "saver: variance, %": -0.01

# Ours are population moments. The paper's come from a simulation of unstated length; in one of
# 10,000 quarters the standard error is 0.2 to 0.3.
Section 2.6:
  tolerance: 0.25
  cells:
    wealth over annual GDP: {value: 5.1, tolerance: 0.05}
    debt over annual GDP: {value: 2.3, tolerance: 0.05}
    volatility of consumption, %: 5.2
    volatility of GDP, %: 5.7
    volatility of HP-filtered GDP, %: 2    # footnote 11: "around 2 percent"
    volatility of borrowers' consumption, %: 8.6
    volatility of savers' consumption, %: 3.7
    volatility of house price, %:
      value: 3.7
      status: differs
      reason: ours is 1.1 times savers' volatility and the paper's 1.0; the cause is unknown

Sections 3 and 4:
  cells:
    multiplier in the risky steady state:
      value: 0
      status: differs
      reason: the paper has the constraint slack; here it binds until productivity passes 1.007
    best elasticity at no cost to savers:
      value: 0.028
      tolerance: 0.0005
      status: differs
      reason: borrowers' gain is flat there, and is only 0.004 points lower at 0.028
    savers' loss from 0.025 begun in a slump, %:
      value: 0
      tolerance: 0.005
      status: differs
      reason: the paper has both gaining at 0.025 to 0.03 in a recession, whose depth it does not give
