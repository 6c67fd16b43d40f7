# Wigt, Romijn and van Dijk. Likelihoods, residual norms and fitted noise need the private WoON 2006
# survey and are left out. Tables 3.1 and 3.2 are recomputed from their printed volatility and cost,
# which are rounded to two digits; the tolerances allow for that.
Table 3.1:
  tolerance: 0.05
  cells:
    "1: cost %": 1.3
    "1: stay": {value: 2.6, tolerance: 0.1}
    "2: cost %": {value: 24, tolerance: 0.5}
    "2: stay": {value: 89, tolerance: 1, status: differs, reason: "the printed inputs give 90.6; inputs that round to them also give 89"}
Table 3.2:
  tolerance: 0.06
  cells:
    "1: cost %": {value: 2.3, tolerance: 0.1}
    "1: stay": {value: 44, tolerance: 1.1}
    "1: lower": 0.7
    "1: upper": 1.4
    "1: reset": 1.0
    "2: cost %": {value: 3.8, tolerance: 0.1}
    "2: stay": {value: 44, tolerance: 1.1}
    "2: lower": 0.7
    "2: upper": 1.6
    "2: reset": 1.0
    "3: cost %": {value: 5.4, tolerance: 0.1}
    "3: stay": {value: 80, tolerance: 1.1}
    "3: lower": 0.7
    "3: upper": 1.6
    "3: reset": 1.0
    "4: cost %": {value: 2.7, tolerance: 0.1}
    "4: stay": {value: 17, tolerance: 1.1}
    "4: lower": 0.6
    "4: upper": 1.7
    "4: reset": 1.0
    "5: cost %": {value: 2.4, tolerance: 0.1, status: misprint, reason: "a cost of 0.32 is 2.5% of the house value"}
    "5: stay": {value: 22, tolerance: 1.1}
    "5: lower": 0.6
    "5: upper": {value: 1.5, status: misprint, reason: "the printed inputs give 1.59"}
    "5: reset": 1.0
    "6: cost %": {value: 2.6, tolerance: 0.1}
    "6: stay": {value: 15, tolerance: 1.1}
    "6: lower": 0.6
    "6: upper": 1.7
    "6: reset": 1.0
    "7: cost %": {value: 2.8, tolerance: 0.1}
    "7: stay": {value: 14, tolerance: 1.1}
    "7: lower": 0.6
    "7: upper": 1.8
    "7: reset": 1.0
    "8: cost %": {value: 12, tolerance: 0.5}
    "8: stay": {value: 96, tolerance: 1.1}
    "8: lower": 0.6
    "8: upper": 1.8
    "8: reset": 1.0
    "9: cost %": {value: 11, tolerance: 0.5}
    "9: stay": {value: 89, tolerance: 1.1}
    "9: lower": 0.6
    "9: upper": 1.8
    "9: reset": 1.0
    "10: cost %": {value: 2.8, tolerance: 0.1}
    "10: stay": {value: 14, tolerance: 1.1}
    "10: lower": 0.6
    "10: upper": 1.8
    "10: reset": 1.0
    "11: cost %": {value: 8.2, tolerance: 0.1}
    "11: stay": {value: 45, tolerance: 1.1}
    "11: lower": 0.5
    "11: upper": 1.9
    "11: reset": 1.0
    "12: cost %": {value: 5.0, tolerance: 0.1}
    "12: stay": {value: 20, tolerance: 1.1}
    "12: lower": 0.5
    "12: upper": 2.0
    "12: reset": 1.0
    "13: cost %": {value: 7.5, tolerance: 0.1}
    "13: stay": {value: 20, tolerance: 1.1}
    "13: lower": 0.4
    "13: upper": 2.3
    "13: reset": 1.0
    "14: cost %": {value: 16, tolerance: 0.5}
    "14: stay": {value: 69, tolerance: 1.1}
    "14: lower": 0.5
    "14: upper": 2.2
    "14: reset": 1.0
    "15: cost %": {value: 8.2, tolerance: 0.1}
    "15: stay": {value: 22, tolerance: 1.1}
    "15: lower": 0.4
    "15: upper": 2.3
    "15: reset": 1.0
    "16: cost %": {value: 13, tolerance: 0.5}
    "16: stay": {value: 25, tolerance: 1.1}
    "16: lower": 0.4
    "16: upper": 2.7
    "16: reset": 1.0
    "17: cost %": {value: 13, tolerance: 0.5}
    "17: stay": {value: 17, tolerance: 1.1}
    "17: lower": 0.3
    "17: upper": 3.2
    "17: reset": 1.0
Table 3.3:
  tolerance: 0.05
  cells:
    "3%: cost": {value: 0.38, tolerance: 0.005}
    "3%: volatility": {value: 0.135, tolerance: 0.001}
    "3%: lower": 0.6
    "3%: upper": 1.8
    "3%: reset": 1.0
    "6%: cost": {value: 0.76, tolerance: 0.005}
    "6%: volatility": {value: 0.192, tolerance: 0.001}
    "6%: lower": {value: 0.4, status: misprint, reason: &band "the row's own volatility and cost give 0.456 and 2.22"}
    "6%: upper": {value: 2.3, status: misprint, reason: *band}
    "6%: reset": 1.0
    "10%: cost": {value: 1.27, tolerance: 0.005}
    "10%: volatility": {value: 0.248, tolerance: 0.001}
    "10%: lower": 0.4
    "10%: upper": 2.8
    "10%: reset": 1.0
    "15%: cost": {value: 1.9, tolerance: 0.005}
    "15%: volatility": {value: 0.303, tolerance: 0.001}
    "15%: lower": 0.3
    "15%: upper": 3.5
    "15%: reset": 1.0
    "20%: cost": {value: 2.53, tolerance: 0.005}
    "20%: volatility": {value: 0.35, tolerance: 0.001}
    "20%: lower": 0.2
    "20%: upper": 4.3
    "20%: reset": 1.0
# Money is in billion euro a year. In the blocks for 4 and 6 points, the row printed as the gain of
# households holds the net gain. Their 2% and 3% columns would need a negative cost of moving and
# repeat numbers from other columns; two of those, 3.2 and 7.5, are the 6% column's household gains.
# A stay after a cut is judged by its change from the 17 years to which every column is calibrated.
Table 4.1:
  tolerance: 1
  cells:
    "2%: loss": {value: 2.5, tolerance: 0.05}
    "2%: revenue": {value: 3.4, tolerance: 0.05}
    "3%: loss": {value: 3.7, tolerance: 0.05}
    "3%: revenue": {value: 3.4, tolerance: 0.05}
    "6%: loss": {value: 7.5, tolerance: 0.05}
    "6%: revenue": {value: 3.4, tolerance: 0.05}
    "10%: loss": {value: 12, tolerance: 0.5}
    "10%: revenue": {value: 3.4, tolerance: 0.05}
    "15%: loss": {value: 19, tolerance: 0.5}
    "15%: revenue": {value: 3.4, tolerance: 0.05}
    "20%: loss": {value: 25, tolerance: 0.5}
    "20%: revenue": {value: 3.4, tolerance: 0.05}
    "2%, cut 1: net gain": {value: 0.27, tolerance: 0.011, status: misprint, reason: "its printed parts, 0.74 and -0.57, add up to 0.17"}
    "2%, cut 1: household gain": {value: 0.74, tolerance: 0.011}
    "2%, cut 1: revenue change": {value: -0.57, tolerance: 0.011}
    "2%, cut 1: stay": {value: 12, neutral: 17}
    "2%, cut 1: moves %": {value: 46, status: differs, reason: "46 comes from rounded inputs: volatility 0.11, cost 0.25"}
    "3%, cut 1: net gain": {value: 0.12, tolerance: 0.011}
    "3%, cut 1: household gain": {value: 0.69, tolerance: 0.011}
    "3%, cut 1: revenue change": {value: -0.57, tolerance: 0.011}
    "3%, cut 1: stay": {value: 14, neutral: 17}
    "3%, cut 1: moves %": 24
    "6%, cut 1: net gain": {value: 0.09, tolerance: 0.011}
    "6%, cut 1: household gain": {value: 0.66, tolerance: 0.011}
    "6%, cut 1: revenue change": {value: -0.57, tolerance: 0.011}
    "6%, cut 1: stay": {value: 15, neutral: 17}
    "6%, cut 1: moves %": 10
    "10%, cut 1: net gain": {value: 0.07, tolerance: 0.011}
    "10%, cut 1: household gain": {value: 0.64, tolerance: 0.011}
    "10%, cut 1: revenue change": {value: -0.57, tolerance: 0.011}
    "10%, cut 1: stay": {value: 16, neutral: 17}
    "10%, cut 1: moves %": 6
    "15%, cut 1: net gain": {value: 0.07, tolerance: 0.011}
    "15%, cut 1: household gain": {value: 0.64, tolerance: 0.011}
    "15%, cut 1: revenue change": {value: -0.57, tolerance: 0.011}
    "15%, cut 1: stay": {value: 16, neutral: 17}
    "15%, cut 1: moves %": 4
    "20%, cut 1: net gain": {value: 0.07, tolerance: 0.011}
    "20%, cut 1: household gain": {value: 0.64, tolerance: 0.011}
    "20%, cut 1: revenue change": {value: -0.57, tolerance: 0.011}
    "20%, cut 1: stay": {value: 17, neutral: 17}
    "20%, cut 1: moves %": 2.8
    "6%, cut 4: household gain": {value: 3.2, tolerance: 0.08}
    "6%, cut 4: net gain": {value: 0.9, tolerance: 0.08}
    "6%, cut 4: revenue change": {value: -2.3, tolerance: 0.08}
    "6%, cut 4: stay": {value: 9, neutral: 17}
    "6%, cut 4: moves %": 79
    "10%, cut 4: net gain": {value: 0.5, tolerance: 0.08}
    "10%, cut 4: revenue change": {value: -2.3, tolerance: 0.08}
    "10%, cut 4: stay": {value: 13, neutral: 17}
    "10%, cut 4: moves %": 31
    "15%, cut 4: net gain": {value: 0.4, tolerance: 0.08}
    "15%, cut 4: revenue change": {value: -2.3, tolerance: 0.08}
    "15%, cut 4: stay": {value: 14, neutral: 17}
    "15%, cut 4: moves %": 18
    "20%, cut 4: net gain": {value: 0.3, tolerance: 0.08}
    "20%, cut 4: revenue change": {value: -2.3, tolerance: 0.08}
    "20%, cut 4: stay": {value: 15, neutral: 17}
    "20%, cut 4: moves %": 13
    "6%, cut 6: household gain": {value: 7.5, tolerance: 0.08}
    "6%, cut 6: net gain": {value: 4.1, tolerance: 0.08}
    "6%, cut 6: revenue change": {value: -3.4, tolerance: 0.08}
    "6%, cut 6: stay": {value: 10, status: misprint, reason: &free "moving is free here, so the stay is 0 and moves are unbounded; the figure is the 10% column's", neutral: 17}
    "6%, cut 6: moves %": {value: 62, status: misprint, reason: *free}
    "10%, cut 6: net gain": {value: 1.2, tolerance: 0.08}
    "10%, cut 6: revenue change": {value: -3.4, tolerance: 0.08}
    "10%, cut 6: stay": {value: 10, neutral: 17}
    "10%, cut 6: moves %": 62
    "15%, cut 6: net gain": {value: 0.8, tolerance: 0.08}
    "15%, cut 6: revenue change": {value: -3.4, tolerance: 0.08}
    "15%, cut 6: stay": {value: 13, neutral: 17}
    "15%, cut 6: moves %": 31
    "20%, cut 6: net gain": {value: 0.7, tolerance: 0.08}
    "20%, cut 6: revenue change": {value: -3.4, tolerance: 0.08}
    "20%, cut 6: stay": {value: 14, neutral: 17}
    "20%, cut 6: moves %": 21
Chapter 5:
  cells:
    "deadweight loss, 10%": {value: 1, tolerance: 0.5}    # "approximately 1 billion euro"
    # 0.24 of a revenue that is rounded to 3.4.
    "deadweight loss, linear demand": {value: 0.82, tolerance: 0.012, status: fitted, reason: "arithmetic on another study's response, which the model does not enter"}
Appendix B:
  tolerance: 500
  cells:
    "euro per unit of loss": 21000
