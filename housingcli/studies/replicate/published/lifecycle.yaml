# Cho, Li and Uren (2017). The paper omits several inputs, so levels are held to 5% and the reform's
# effects to 10%; a level under a reform is judged by its change from the baseline. Where a table's
# status is `differs`, the odd cell that agrees may do so by chance. Table 16 needs the HILDA survey.
# Q1 to Q5 are the five income states, but for `relative_change`, where they are fifths of debtors.
Table 2:
  relative: 5%
  status: differs
  reason: refitted to the same targets, on assumed house sizes and incomes by age
  cells:
    "landlord_cost": 0.018
    "discount_factor": {value: 0.88, status: agrees, reason: ""}
    "ownership_premium": 1.321
    "consumption_share": {value: 0.879, status: agrees, reason: ""}
"Tables 2 and 3, model column":
  printed_in: Table 2
  relative: 5%
  status: differs
  reason: &levels the paper omits house sizes and incomes by age, and its debt is not reproduced
  cells:
    "landlord_rate": 0.167
    "mortgaged_share": {value: 0.557, status: agrees, reason: ""}
    "ownership_rate": 0.667
    "rent_to_wage": 0.144
    "value_to_income": {value: 1.25, printed_in: Table 3}
    "loan_to_income": {value: 0.69, printed_in: Table 3}
    "loan_to_value": {value: 0.65, printed_in: Table 3}
    "geared_share": {value: 0.70, printed_in: Table 3}
Table 4:
  relative: 5%
  status: differs
  reason: *levels
  cells:
    "house_price, baseline": {value: 1.180, relative: 0, tolerance: 0.005, status: fitted, reason: true by construction}
    "house_price, elasticity 2": {value: 1.160, baseline: "house_price, baseline", relative: 10%, reason: &effects "the reform lowers no price here, and moves tenure and revenue far less than in the paper"}
    "house_price, elasticity 0": {value: 1.138, baseline: "house_price, baseline", relative: 10%, reason: *effects}
    "house_price, elasticity 6": {value: 1.168, baseline: "house_price, baseline", relative: 10%, reason: *effects}
    "rent, baseline": {value: 0.164, status: agrees, reason: ""}
    "rent, elasticity 2": {value: 0.168, baseline: "rent, baseline", relative: 10%, reason: *effects}
    "rent, elasticity 0": {value: 0.169, baseline: "rent, baseline", relative: 10%, reason: *effects}
    "rent, elasticity 6": {value: 0.168, baseline: "rent, baseline", relative: 10%, reason: *effects}
    "price_rent_ratio, baseline": {value: 7.209, status: agrees, reason: ""}
    "price_rent_ratio, elasticity 2": {value: 6.907, baseline: "price_rent_ratio, baseline", relative: 10%, reason: *effects}
    "price_rent_ratio, elasticity 0": {value: 6.725, baseline: "price_rent_ratio, baseline", relative: 10%, reason: *effects}
    "price_rent_ratio, elasticity 6": {value: 6.947, baseline: "price_rent_ratio, baseline", relative: 10%, reason: *effects}
    "ownership_rate, baseline": 0.667
    "ownership_rate, elasticity 2": {value: 0.722, baseline: "ownership_rate, baseline", relative: 10%, reason: *effects}
    "ownership_rate, elasticity 0": {value: 0.750, baseline: "ownership_rate, baseline", relative: 10%, reason: *effects}
    "ownership_rate, elasticity 6": {value: 0.721, baseline: "ownership_rate, baseline", relative: 10%, reason: *effects}
    "occupier_rate, baseline": {value: 0.500, status: agrees, reason: ""}
    "occupier_rate, elasticity 2": {value: 0.584, baseline: "occupier_rate, baseline", relative: 10%, reason: *effects}
    "occupier_rate, elasticity 0": {value: 0.591, baseline: "occupier_rate, baseline", relative: 10%, reason: *effects}
    "occupier_rate, elasticity 6": {value: 0.578, baseline: "occupier_rate, baseline", relative: 10%, reason: *effects}
    "landlord_rate, baseline": 0.167
    "landlord_rate, elasticity 2": {value: 0.138, baseline: "landlord_rate, baseline", relative: 10%, reason: *effects}
    "landlord_rate, elasticity 0": {value: 0.158, baseline: "landlord_rate, baseline", relative: 10%, reason: *effects}
    "landlord_rate, elasticity 6": {value: 0.143, baseline: "landlord_rate, baseline", relative: 10%, reason: *effects}
    "renter_rate, baseline": 0.333
    "renter_rate, elasticity 2": {value: 0.242, status: misprint, reason: Table 12 and the ownership rate give 0.278, baseline: "renter_rate, baseline", relative: 10%}
    "renter_rate, elasticity 0": {value: 0.250, baseline: "renter_rate, baseline", relative: 10%, reason: *effects}
    "renter_rate, elasticity 6": {value: 0.279, baseline: "renter_rate, baseline", relative: 10%, reason: *effects}
    "mortgage_size, baseline": 0.936
    "mortgage_size, elasticity 2": {value: 0.712, baseline: "mortgage_size, baseline", relative: 10%, reason: *effects}
    "mortgage_size, elasticity 0": {value: 0.710, baseline: "mortgage_size, baseline", relative: 10%, reason: *effects}
    "mortgage_size, elasticity 6": {value: 0.754, baseline: "mortgage_size, baseline", relative: 10%, reason: *effects}
    "debt_to_income, baseline": 0.356
    "debt_to_income, elasticity 2": {value: 0.304, baseline: "debt_to_income, baseline", relative: 10%, reason: *effects}
    "debt_to_income, elasticity 0": {value: 0.300, baseline: "debt_to_income, baseline", relative: 10%, reason: *effects}
    "debt_to_income, elasticity 6": {value: 0.301, baseline: "debt_to_income, baseline", relative: 10%, reason: *effects}
    "investment_per_landlord, baseline": 1.676
    "investment_per_landlord, elasticity 2": {value: 1.386, baseline: "investment_per_landlord, baseline", relative: 10%, reason: *effects}
    "investment_per_landlord, elasticity 0": {value: 1.365, baseline: "investment_per_landlord, baseline", relative: 10%, reason: *effects}
    "investment_per_landlord, elasticity 6": {value: 1.405, baseline: "investment_per_landlord, baseline", relative: 10%, reason: *effects}
    "geared_share, baseline": 0.701
    "geared_share, elasticity 2": {value: 0.505, baseline: "geared_share, baseline", relative: 10%, status: agrees, reason: ""}
    "geared_share, elasticity 0": {value: 0.459, baseline: "geared_share, baseline", relative: 10%, reason: *effects}
    "geared_share, elasticity 6": {value: 0.506, baseline: "geared_share, baseline", relative: 10%, status: agrees, reason: ""}
    "transfer, baseline": 0.229
    "transfer, elasticity 2": {value: 0.236, baseline: "transfer, baseline", relative: 10%, reason: *effects}
    "transfer, elasticity 0": {value: 0.234, baseline: "transfer, baseline", relative: 10%, reason: *effects}
    "transfer, elasticity 6": {value: 0.237, baseline: "transfer, baseline", relative: 10%, reason: *effects}
    "let_share, baseline": 0.263
    "let_share, elasticity 2": {value: 0.184, baseline: "let_share, baseline", relative: 10%, reason: *effects}
    "let_share, elasticity 0": {value: 0.211, baseline: "let_share, baseline", relative: 10%, reason: *effects}
    "let_share, elasticity 6": {value: 0.192, baseline: "let_share, baseline", relative: 10%, reason: *effects}
    "housing_stock, baseline": {value: 1, relative: 0, tolerance: 0.005, status: fitted, reason: true by construction}
    "housing_stock, elasticity 2": {value: 0.987, baseline: "housing_stock, baseline", relative: 10%, reason: *effects}
    "housing_stock, elasticity 0": {value: 1, relative: 0, tolerance: 0.005, status: fitted, reason: true by construction, baseline: "housing_stock, baseline"}
    "housing_stock, elasticity 6": {value: 0.949, baseline: "housing_stock, baseline", relative: 10%, reason: *effects}
Table 5:
  relative: 10%
  status: differs
  reason: *effects
  cells:
    "ownership_rate, 21-35 Q1": 1.36
    "ownership_rate, 21-35 Q2": 1.73
    "ownership_rate, 21-35 Q3": -1.48
    "ownership_rate, 21-35 Q4": -0.31
    "ownership_rate, 21-35 Q5": 6.94
    "occupier_rate, 21-35 Q1": 1.48
    "occupier_rate, 21-35 Q2": 5.48
    "occupier_rate, 21-35 Q3": 4.81
    "occupier_rate, 21-35 Q4": 11.61
    "occupier_rate, 21-35 Q5": 12.16
    "ownership_rate, 36-50 Q1": 9.60
    "ownership_rate, 36-50 Q2": 7.32
    "ownership_rate, 36-50 Q3": 6.67
    "ownership_rate, 36-50 Q4": 1.80
    "ownership_rate, 36-50 Q5": 1.45
    "occupier_rate, 36-50 Q1": 10.44
    "occupier_rate, 36-50 Q2": 10.85
    "occupier_rate, 36-50 Q3": {value: 13.34, status: agrees, reason: ""}
    "occupier_rate, 36-50 Q4": 6.47
    "occupier_rate, 36-50 Q5": 19.48
    "ownership_rate, 51-65 Q1": 6.59
    "ownership_rate, 51-65 Q2": 7.02
    "ownership_rate, 51-65 Q3": 2.22
    "ownership_rate, 51-65 Q4": 2.34
    "ownership_rate, 51-65 Q5": 1.81
    "occupier_rate, 51-65 Q1": 6.85
    "occupier_rate, 51-65 Q2": {value: 4.10, status: agrees, reason: ""}
    "occupier_rate, 51-65 Q3": 2.59
    "occupier_rate, 51-65 Q4": 3.38
    "occupier_rate, 51-65 Q5": 10.24
    "ownership_rate, 66-90 Q1": 12.33
    "ownership_rate, 66-90 Q2": 6.73
    "ownership_rate, 66-90 Q3": 8.41
    "ownership_rate, 66-90 Q4": 4.78
    "ownership_rate, 66-90 Q5": 4.51
    "occupier_rate, 66-90 Q1": 8.37
    "occupier_rate, 66-90 Q2": 5.73
    "occupier_rate, 66-90 Q3": 9.90
    "occupier_rate, 66-90 Q4": 7.31
    "occupier_rate, 66-90 Q5": 10.42
Table 6:
  relative: 10%
  status: differs
  reason: *effects
  cells:
    "landlord_rate, 21-35 Q1": -0.12
    "landlord_rate, 21-35 Q2": -3.75
    "landlord_rate, 21-35 Q3": -6.29
    "landlord_rate, 21-35 Q4": -11.92
    "landlord_rate, 21-35 Q5": {value: -5.22, status: agrees, reason: ""}
    "landlord_rate, 36-50 Q1": -0.84
    "landlord_rate, 36-50 Q2": -3.53
    "landlord_rate, 36-50 Q3": -6.67
    "landlord_rate, 36-50 Q4": -4.66
    "landlord_rate, 36-50 Q5": -18.03
    "landlord_rate, 51-65 Q1": -0.26
    "landlord_rate, 51-65 Q2": 2.93
    "landlord_rate, 51-65 Q3": -0.38
    "landlord_rate, 51-65 Q4": {value: -1.04, status: agrees, reason: ""}
    "landlord_rate, 51-65 Q5": -8.43
    "landlord_rate, 66-90 Q1": 3.95
    "landlord_rate, 66-90 Q2": 1.00
    "landlord_rate, 66-90 Q3": -1.49
    "landlord_rate, 66-90 Q4": -2.53
    "landlord_rate, 66-90 Q5": -5.91
Table 7:
  relative: 10%
  status: differs
  reason: the reform mostly removes small landlords here, and the amount let hardly falls
  cells:
    "investment, Q1": -4.89
    "investment, Q2": -2.89
    "investment, Q3": -22.00
    "investment, Q4": -46.24
    "investment, Q5": -64.04
    "landlord_debt, Q1": -16.15
    "landlord_debt, Q2": -20.14
    "landlord_debt, Q3": -34.54
    "landlord_debt, Q4": -53.41
    "landlord_debt, Q5": -66.70
    "relative_change, Q1": -10.76
    "relative_change, Q2": -11.10
    "relative_change, Q3": -21.98
    "relative_change, Q4": -17.47
    "relative_change, Q5": -21.61
Table 8:
  relative: 10%
  status: differs
  reason: *effects
  cells:
    "mean_gain, 21-35 Q1": 0.053
    "mean_gain, 21-35 Q2": 0.060
    "mean_gain, 21-35 Q3": 0.046
    "mean_gain, 21-35 Q4": 0.035
    "mean_gain, 21-35 Q5": 0.055
    "mean_gain, 21-35": 0.050
    "median_gain, 21-35 Q1": 0.060
    "median_gain, 21-35 Q2": 0.057
    "median_gain, 21-35 Q3": 0.062
    "median_gain, 21-35 Q4": 0.051
    "median_gain, 21-35 Q5": 0.056
    "median_gain, 21-35": 0.059
    "mean_gain, 36-50 Q1": -0.018
    "mean_gain, 36-50 Q2": 0.053
    "mean_gain, 36-50 Q3": 0.007
    "mean_gain, 36-50 Q4": 0.010
    "mean_gain, 36-50 Q5": -0.018
    "mean_gain, 36-50": 0.018
    "median_gain, 36-50 Q1": 0.029
    "median_gain, 36-50 Q2": 0.055
    "median_gain, 36-50 Q3": 0.048
    "median_gain, 36-50 Q4": 0.048
    "median_gain, 36-50 Q5": 0.045
    "median_gain, 36-50": 0.049
    "mean_gain, 51-65 Q1": 0.046
    "mean_gain, 51-65 Q2": -0.047
    "mean_gain, 51-65 Q3": -0.026
    "mean_gain, 51-65 Q4": -0.005
    "mean_gain, 51-65 Q5": -0.023
    "mean_gain, 51-65": -0.023
    "median_gain, 51-65 Q1": 0.047
    "median_gain, 51-65 Q2": 0.037
    "median_gain, 51-65 Q3": 0.033
    "median_gain, 51-65 Q4": 0.033
    "median_gain, 51-65 Q5": 0.026
    "median_gain, 51-65": 0.034
    "mean_gain, 66-90 Q1": 0.005
    "mean_gain, 66-90 Q2": 0.033
    "mean_gain, 66-90 Q3": 0.025
    "mean_gain, 66-90 Q4": -0.034
    "mean_gain, 66-90 Q5": 0.002
    "mean_gain, 66-90": 0.012
    "median_gain, 66-90 Q1": 0.016
    "median_gain, 66-90 Q2": 0.029
    "median_gain, 66-90 Q3": 0.013
    "median_gain, 66-90 Q4": 0.015
    "median_gain, 66-90 Q5": 0.016
    "median_gain, 66-90": 0.018
    "mean_gain, Q1": 0.025
    "mean_gain, Q2": 0.027
    "mean_gain, Q3": 0.015
    "mean_gain, Q4": 0.001
    "mean_gain, Q5": 0.003
    "median_gain, Q1": 0.042
    "median_gain, Q2": 0.048
    "median_gain, Q3": 0.044
    "median_gain, Q4": 0.037
    "median_gain, Q5": 0.038
Table 9:
  relative: 10%
  status: differs
  reason: *effects
  cells:
    "mean_gain, Renter": 0.049
    "median_gain, Renter": 0.051
    "gain_sd, Renter": 0.115
    "winners_share, Renter": 0.776
    "mean_gain, Owner-occupier": -0.015
    "median_gain, Owner-occupier": 0.036
    "gain_sd, Owner-occupier": 0.163
    "winners_share, Owner-occupier": 0.776
    "mean_gain, Landlord": -0.099
    "median_gain, Landlord": -0.018
    "gain_sd, Landlord": 0.249
    "winners_share, Landlord": 0.455
Table 10:
  relative: 10%
  status: differs
  reason: *effects
  cells:
    "median_gain, Renter Q1": 0.059
    "median_gain, Renter Q2": 0.057
    "median_gain, Renter Q3": 0.051
    "median_gain, Renter Q4": 0.049
    "median_gain, Renter Q5": 0.053
    "winners_share, Renter Q1": 0.812
    "winners_share, Renter Q2": 0.782
    "winners_share, Renter Q3": 0.732
    "winners_share, Renter Q4": 0.915
    "winners_share, Renter Q5": 0.944
    "median_gain, Owner-occupier Q1": 0.025
    "median_gain, Owner-occupier Q2": 0.036
    "median_gain, Owner-occupier Q3": 0.036
    "median_gain, Owner-occupier Q4": 0.037
    "median_gain, Owner-occupier Q5": 0.039
    "winners_share, Owner-occupier Q1": 0.672
    "winners_share, Owner-occupier Q2": 0.704
    "winners_share, Owner-occupier Q3": 0.782
    "winners_share, Owner-occupier Q4": 0.788
    "winners_share, Owner-occupier Q5": 0.858
    "median_gain, Landlord Q1": 0.027
    "median_gain, Landlord Q2": 0.009
    "median_gain, Landlord Q3": -0.014
    "median_gain, Landlord Q4": -0.072
    "median_gain, Landlord Q5": -0.363
    "winners_share, Landlord Q1": 0.718
    "winners_share, Landlord Q2": 0.544
    "winners_share, Landlord Q3": 0.475
    "winners_share, Landlord Q4": 0.374
    "winners_share, Landlord Q5": 0.106
Table 11:
  relative: 10%
  status: differs
  reason: *effects
  cells:
    "median_gain, Renter 21-35": 0.056
    "median_gain, Owner-occupier 21-35": 0.056
    "median_gain, Landlord 21-35": -0.092
    "winners_share, Renter 21-35": 0.777
    "winners_share, Owner-occupier 21-35": 0.808
    "winners_share, Landlord 21-35": 0.286
    "median_gain, Renter 36-50": 0.051
    "median_gain, Owner-occupier 36-50": 0.048
    "median_gain, Landlord 36-50": -0.081
    "winners_share, Renter 36-50": 0.794
    "winners_share, Owner-occupier 36-50": {value: 0.841, status: agrees, reason: ""}
    "winners_share, Landlord 36-50": 0.418
    "median_gain, Renter 51-65": 0.049
    "median_gain, Owner-occupier 51-65": 0.033
    "median_gain, Landlord 51-65": -0.018
    "winners_share, Renter 51-65": 0.846
    "winners_share, Owner-occupier 51-65": 0.768
    "winners_share, Landlord 51-65": 0.448
    "median_gain, Renter 66-90": 0.024
    "median_gain, Owner-occupier 66-90": 0.013
    "median_gain, Landlord 66-90": 0.030
    "winners_share, Renter 66-90": 0.689
    "winners_share, Owner-occupier 66-90": 0.675
    "winners_share, Landlord 66-90": 0.664
Table 12:
  relative: 10%
  baseline_table: Table 4
  status: differs
  reason: *levels
  cells:
    "house_price, no redistribution": {value: 1.161, baseline: "house_price, baseline", reason: *effects}
    "rent, no redistribution": {value: 0.168, baseline: "rent, baseline", reason: *effects}
    "price_rent_ratio, no redistribution": {value: 6.911, baseline: "price_rent_ratio, baseline", reason: *effects}
    "ownership_rate, no redistribution": {value: 0.715, baseline: "ownership_rate, baseline", reason: *effects}
    "occupier_rate, no redistribution": {value: 0.583, baseline: "occupier_rate, baseline", reason: *effects}
    "landlord_rate, no redistribution": {value: 0.132, baseline: "landlord_rate, baseline", status: agrees, reason: ""}
    "renter_rate, no redistribution": {value: 0.285, baseline: "renter_rate, baseline", reason: *effects}
    "let_share, no redistribution": {value: 0.178, baseline: "let_share, baseline", reason: *effects}
    "housing_stock, no redistribution": {value: 0.987, baseline: "housing_stock, baseline", reason: *effects}
    "transfer, no redistribution": {value: 0.229, baseline: "transfer, baseline", status: fitted, reason: true by construction}
    "debt_to_income, no redistribution": {value: 0.305, baseline: "debt_to_income, baseline", reason: *effects}
    "renter_rate, elasticity 2": {value: 0.278, baseline: "renter_rate, baseline", reason: *effects}
Table 13:
  relative: 10%
  status: differs
  reason: *effects
  cells:
    "mean_gain, Renter": 0.007
    "median_gain, Renter": {value: -0.007, status: agrees, reason: ""}
    "gain_sd, Renter": 0.111
    "winners_share, Renter": 0.290
    "mean_gain, Owner-occupier": -0.053
    "median_gain, Owner-occupier": -0.008
    "gain_sd, Owner-occupier": 0.164
    "winners_share, Owner-occupier": 0.385
    "mean_gain, Landlord": -0.141
    "median_gain, Landlord": -0.057
    "gain_sd, Landlord": 0.251
    "winners_share, Landlord": 0.265
Table 14:
  relative: 10%
  status: differs
  reason: *effects
  cells:
    "median_gain, Renter Q1": -0.009
    "median_gain, Renter Q2": -0.004
    "median_gain, Renter Q3": {value: -0.007, status: agrees, reason: ""}
    "median_gain, Renter Q4": -0.016
    "median_gain, Renter Q5": -0.002
    "winners_share, Renter Q1": 0.310
    "winners_share, Renter Q2": 0.423
    "winners_share, Renter Q3": 0.224
    "winners_share, Renter Q4": 0.111
    "winners_share, Renter Q5": 0.252
    "median_gain, Owner-occupier Q1": -0.020
    "median_gain, Owner-occupier Q2": -0.016
    "median_gain, Owner-occupier Q3": -0.010
    "median_gain, Owner-occupier Q4": 0.001
    "median_gain, Owner-occupier Q5": 0.006
    "winners_share, Owner-occupier Q1": 0.268
    "winners_share, Owner-occupier Q2": 0.267
    "winners_share, Owner-occupier Q3": 0.280
    "winners_share, Owner-occupier Q4": 0.519
    "winners_share, Owner-occupier Q5": 0.642
    "median_gain, Landlord Q1": -0.024
    "median_gain, Landlord Q2": -0.028
    "median_gain, Landlord Q3": -0.064
    "median_gain, Landlord Q4": -0.107
    "median_gain, Landlord Q5": -0.346
    "winners_share, Landlord Q1": 0.169
    "winners_share, Landlord Q2": 0.298
    "winners_share, Landlord Q3": 0.308
    "winners_share, Landlord Q4": 0.203
    "winners_share, Landlord Q5": 0.036
Table 15:
  relative: 10%
  status: differs
  reason: *effects
  cells:
    "median_gain, Renter 21-35": -0.005
    "median_gain, Owner-occupier 21-35": 0.020
    "median_gain, Landlord 21-35": -0.123
    "winners_share, Renter 21-35": 0.308
    "winners_share, Owner-occupier 21-35": 0.753
    "winners_share, Landlord 21-35": 0.286
    "median_gain, Renter 36-50": -0.020
    "median_gain, Owner-occupier 36-50": 0.004
    "median_gain, Landlord 36-50": -0.128
    "winners_share, Renter 36-50": 0.264
    "winners_share, Owner-occupier 36-50": 0.551
    "winners_share, Landlord 36-50": 0.272
    "median_gain, Renter 51-65": -0.017
    "median_gain, Owner-occupier 51-65": -0.011
    "median_gain, Landlord 51-65": -0.054
    "winners_share, Renter 51-65": 0.219
    "winners_share, Owner-occupier 51-65": 0.309
    "winners_share, Landlord 51-65": 0.241
    "median_gain, Renter 66-90": -0.009
    "median_gain, Owner-occupier 66-90": -0.017
    "median_gain, Landlord 66-90": -0.004
    "winners_share, Renter 66-90": 0.317
    "winners_share, Owner-occupier 66-90": {value: 0.233, status: agrees, reason: ""}
    "winners_share, Landlord 66-90": 0.487
Table 17:
  relative: 5%
  status: differs
  reason: ours is the exact conversion; the paper's simulation does not recover its own yearly inputs
  cells:
    "persistence, 2 years": 0.8367
    "persistence, 3 years": {value: 0.7675, status: agrees, reason: ""}
    "persistence, 4 years": 0.7261
    "persistence, 5 years": 0.6404
    "innovation variance, 2 years": 0.1030
    "innovation variance, 3 years": 0.1525
    "innovation variance, 4 years": 0.1948
    "innovation variance, 5 years": 0.2357
Text:
  relative: 10%
  status: differs
  reason: *effects
  cells:
    "price change %": -1.7
    "rent change %": 2.4
    "ownership change, points": 5.5
    "landlord change, points": -2.9
    "welfare_gain": 0.015
    "median_gain": 0.047
    "winners_share": {value: 0.76, status: agrees, reason: ""}
    "welfare_gain, no redistribution": -0.026
    "winners_share, no redistribution": 0.32
"At the published prices, markets not cleared":
  relative: 10%
  status: differs
  reason: *levels
  cells:
    "ownership_rate": {value: 0.667, status: agrees, reason: ""}
    "occupier_rate": {value: 0.500, status: agrees, reason: ""}
    "landlord_rate": {value: 0.167, status: agrees, reason: ""}
    "debt_to_income": 0.356
    "geared_share": 0.701
    "median_gain, Renter": {value: 0.051, status: agrees, reason: ""}
    "median_gain, Owner-occupier": {value: 0.036, status: agrees, reason: ""}
    "median_gain, Landlord": -0.018
"Closest fit, baseline not cleared":
  relative: 10%
  status: differs
  fitted_inputs: &closest "rests on fitted house sizes, earnings and readings, and on a mortgage premium of 0.049 where the paper says 0.118"
  reason: *closest
  cells:
    "house_price, baseline": {value: 1.18, relative: 5%, status: agrees}
    "house_price, reform": {value: 1.16, baseline: "house_price, baseline"}
    "rent, baseline": {value: 0.164, relative: 5%, status: agrees}
    "rent, reform": {value: 0.168, baseline: "rent, baseline"}
    "ownership_rate, baseline": {value: 0.667, relative: 5%, status: agrees}
    "ownership_rate, reform": {value: 0.722, baseline: "ownership_rate, baseline"}
    "landlord_rate, baseline": {value: 0.167, relative: 5%}
    "landlord_rate, reform": {value: 0.138, baseline: "landlord_rate, baseline"}
    "geared_share, baseline": {value: 0.701, relative: 5%}
    "geared_share, reform": {value: 0.505, baseline: "geared_share, baseline", status: agrees}
    "debt_to_income, baseline": {value: 0.356, relative: 5%}
    "debt_to_income, reform": {value: 0.304, baseline: "debt_to_income, baseline"}
    "mortgage_size, baseline": {value: 0.936, relative: 5%}
    "mortgage_size, reform": {value: 0.712, baseline: "mortgage_size, baseline"}
    "let_share, baseline": {value: 0.263, relative: 5%, status: agrees}
    "let_share, reform": {value: 0.184, baseline: "let_share, baseline"}
    "housing_stock, baseline": {value: 1, relative: 5%, status: agrees}
    "housing_stock, reform": {value: 0.987, baseline: "housing_stock, baseline"}
    "mortgaged_share, baseline": {value: 0.557, relative: 5%}
    "rent_to_wage, baseline": {value: 0.144, relative: 5%}
    "winners_share": 0.76
    "median_gain, Renter": 0.051
    "median_gain, Owner-occupier": 0.036
    "median_gain, Landlord": -0.018
    "house_price, gearing kept": {value: 1.180, relative: 0, tolerance: 0.005, reason: "clearing the closest fit's baseline moves the price with no reform, which it would not if that baseline were an equilibrium"}
"Closest fit, baseline cleared":
  relative: 10%
  status: differs
  fitted_inputs: *closest
  reason: *closest
  cells:
    "house_price, baseline": {value: 1.18, relative: 5%, status: agrees}
    "house_price, reform": {value: 1.16, baseline: "house_price, baseline"}
    "rent, baseline": {value: 0.164, relative: 5%, status: agrees}
    "rent, reform": {value: 0.168, baseline: "rent, baseline"}
    "ownership_rate, baseline": {value: 0.667, relative: 5%, status: agrees}
    "ownership_rate, reform": {value: 0.722, baseline: "ownership_rate, baseline"}
    "landlord_rate, baseline": {value: 0.167, relative: 5%}
    "landlord_rate, reform": {value: 0.138, baseline: "landlord_rate, baseline"}
    "geared_share, baseline": {value: 0.701, relative: 5%}
    "geared_share, reform": {value: 0.505, baseline: "geared_share, baseline", status: agrees}
    "debt_to_income, baseline": {value: 0.356, relative: 5%}
    "debt_to_income, reform": {value: 0.304, baseline: "debt_to_income, baseline"}
    "mortgage_size, baseline": {value: 0.936, relative: 5%}
    "mortgage_size, reform": {value: 0.712, baseline: "mortgage_size, baseline"}
    "let_share, baseline": {value: 0.263, relative: 5%}
    "let_share, reform": {value: 0.184, baseline: "let_share, baseline"}
    "housing_stock, baseline": {value: 1, relative: 5%, status: agrees}
    "housing_stock, reform": {value: 0.987, baseline: "housing_stock, baseline"}
    "mortgaged_share, baseline": {value: 0.557, relative: 5%}
    "rent_to_wage, baseline": {value: 0.144, relative: 5%}
    "winners_share": {value: 0.76, status: agrees}
    "median_gain, Renter": 0.051
    "median_gain, Owner-occupier": 0.036
    "median_gain, Landlord": -0.018
