# Eerola and Määttänen (2013), with the parameters as printed. Table 1 is rounded to whole
# percentages, and the parameters to two digits; time on the market and dispersion are the most
# sensitive to that and to the grid.
Table 1:
  tolerance: 1
  cells:
    "matching 1.0: owners' wealth, % change": 0
    "matching 1.0: renters' wealth, % change": 0
    "matching 1.0: price, % change": 0
    "matching 1.0: time on market, % change": {value: -42, tolerance: 3}
    "matching 1.0: price dispersion, % change": {value: -17, tolerance: 3}
    "matching 1.0: matches that trade, % change": {value: -4, tolerance: 1.5}
    "matching 0.6: owners' wealth, % change": 0
    "matching 0.6: renters' wealth, % change": 0
    "matching 0.6: price, % change": 0
    "matching 0.6: time on market, % change": {value: 66, tolerance: 3}
    "matching 0.6: price dispersion, % change": {value: 23, tolerance: 3}
    "matching 0.6: matches that trade, % change": {value: 5, tolerance: 1.5}
    "limit 12.41: owners' wealth, % change": 12
    "limit 12.41: renters' wealth, % change": 12
    "limit 12.41: price, % change": -6
    "limit 12.41: time on market, % change": {value: 77, tolerance: 3}
    "limit 12.41: price dispersion, % change": {value: 78, tolerance: 3}
    "limit 12.41: matches that trade, % change": {value: -24, tolerance: 1.5}
    "limit 10.95: owners' wealth, % change": 24
    "limit 10.95: renters' wealth, % change": 29
    "limit 10.95: price, % change": -11
    "limit 10.95: time on market, % change": {value: 199, tolerance: 6}
    "limit 10.95: price dispersion, % change": {value: 183, tolerance: 6}
    "limit 10.95: matches that trade, % change": {value: -45, tolerance: 1.5}
    "tax 0: owners' wealth, % change": 0
    "tax 0: renters' wealth, % change": 1
    "tax 0: price, % change": 1
    "tax 0: time on market, % change": {value: -21, tolerance: 3}
    "tax 0: price dispersion, % change": {value: 11, tolerance: 3}
    "tax 0: matches that trade, % change": {value: 9, tolerance: 1.5}
    "tax 3.2%: owners' wealth, % change": 0
    "tax 3.2%: renters' wealth, % change": -1
    "tax 3.2%: price, % change": -1
    "tax 3.2%: time on market, % change": {value: 34, tolerance: 3}
    "tax 3.2%: price dispersion, % change": {value: -10, tolerance: 3}
    "tax 3.2%: matches that trade, % change": {value: -12, tolerance: 1.5}

# Tolerances are half the last printed digit, unless a comment says otherwise.
Text:
  cells:
    mean price: {value: 14.6, tolerance: 0.05, status: fitted, reason: &target the paper chose its parameters to match this}
    renters' wealth: {value: 2.7, tolerance: 0.05, status: fitted, reason: *target}
    time on market: {value: 0.61, tolerance: 0.005, status: fitted, reason: *target}
    failed matches %: {value: 24, tolerance: 0.7}    # ours is 23.8 on 75 points, 23.5 on 200
    price dispersion %: {value: 0.21, tolerance: 0.005}
    unhappy renters %: {value: 0.77, tolerance: 0.005}
    # Rounding the parameters puts the mean price 0.04 above its target, and these with it.
    price at the 0.4% quantile: {value: 14.45, tolerance: 0.04}
    "lowest price (ours: 0.01% quantile)": {value: 14.2, tolerance: 0.05}
    matches that trade at limit 10.95: {value: 0.42, tolerance: 0.005}
    price dispersion at limit 12.41, % change: {value: 79, tolerance: 0.5, status: misprint, reason: Table 1 has 78}
    time on market added by the tax, %: {value: 25, tolerance: 2.5}    # printed as "about 25%"

Calibration:
  cells:
    discount factor: {value: 0.98, tolerance: 0.005}
    renting disutility: {value: 0.17, tolerance: 0.005}
    match efficiency: {value: 0.8, tolerance: 0.05}
