# A complete spec: it runs anywhere, without the data.
format: 1
model: costing
name: wales
description: Land Transaction Tax in Wales, on the Revenue Authority's sales by price band in 2019-20.
currency: GBP
source: 'Welsh Revenue Authority, Land Transaction Tax statistics: detailed analysis of transactions by
  transaction value, 19 August 2022, table 1 (Open Government Licence).'
synthetic: false
assumptions:
- higher-rate buyers, net of refunds, make a fixed share of the sales in each of five ranges of price,
  taken from the table.
- the holiday leaves higher-rate buyers' tax as it was, and its end is known from the start.
- the responses of sales and prices are working assumptions, not estimates for Wales.
robustness: {}
base:
  law:
    transaction_tax:
      bands:
      - above: 180000.0
        at_or_above: null
        rate: 0.035
        kind: null
      - above: 250000.0
        at_or_above: null
        rate: 0.05
        kind: null
      - above: 400000.0
        at_or_above: null
        rate: 0.075
        kind: null
      - above: 750000.0
        at_or_above: null
        rate: 0.1
        kind: null
      - above: 1500000.0
        at_or_above: null
        rate: 0.12
        kind: null
      kind: marginal
      scale: 1.0
      relief: null
      paid_by: null
      preset: null
      place: null
      date: null
      buyer: null
      rates: {}
      anchored: true
    buyers:
      additional:
      - bands:
        - above: 180000.0
          at_or_above: null
          rate: 0.035
          kind: null
        - above: 250000.0
          at_or_above: null
          rate: 0.05
          kind: null
        - above: 400000.0
          at_or_above: null
          rate: 0.075
          kind: null
        - above: 750000.0
          at_or_above: null
          rate: 0.1
          kind: null
        - above: 1500000.0
          at_or_above: null
          rate: 0.12
          kind: null
        kind: marginal
        scale: 1.0
        relief: null
        paid_by: null
        preset: null
        place: null
        date: null
        buyer: null
        rates: {}
        anchored: true
      - bands:
        - above: null
          at_or_above: 40000.0
          rate: 0.03
          kind: null
        kind: slab
        scale: 1.0
        relief: null
        paid_by: null
        preset: null
        place: null
        date: null
        buyer: null
        rates: {}
        anchored: true
  bands:
  - buyer: standard
    above: 1.0
    up_to: 5000.0
    sales: 100.0
    mean_price: 2091.1350150509065
    is_guessed: true
    receipts: 0.0
    anchor: 1.0
  - buyer: standard
    above: 5000.0
    up_to: 10000.0
    sales: 60.0
    mean_price: 7288.5894287620295
    is_guessed: true
    receipts: 0.0
    anchor: 1.0
  - buyer: standard
    above: 10000.0
    up_to: 15000.0
    sales: 30.0
    mean_price: 12354.69760237235
    is_guessed: true
    receipts: 0.0
    anchor: 1.0
  - buyer: standard
    above: 15000.0
    up_to: 20000.0
    sales: 30.0
    mean_price: 17500.0
    is_guessed: false
    receipts: 0.0
    anchor: 1.0
  - buyer: standard
    above: 20000.0
    up_to: 25000.0
    sales: 20.0
    mean_price: 22612.18843831959
    is_guessed: true
    receipts: 0.0
    anchor: 1.0
  - buyer: standard
    above: 25000.0
    up_to: 30000.0
    sales: 60.0
    mean_price: 27500.0
    is_guessed: false
    receipts: 0.0
    anchor: 1.0
  - buyer: standard
    above: 30000.0
    up_to: 35000.0
    sales: 60.0
    mean_price: 33333.333333333336
    is_guessed: false
    receipts: 0.0
    anchor: 1.0
  - buyer: standard
    above: 35000.0
    up_to: 40000.0
    sales: 170.0
    mean_price: 35294.117647058825
    is_guessed: false
    receipts: 0.0
    anchor: 1.0
  - buyer: standard
    above: 40000.0
    up_to: 45000.0
    sales: 460.0
    mean_price: 43478.260869565216
    is_guessed: false
    receipts: 300000.0
    anchor: 1.7547777079898648
  - buyer: standard
    above: 45000.0
    up_to: 50000.0
    sales: 680.0
    mean_price: 48529.41176470588
    is_guessed: false
    receipts: 400000.0
    anchor: 1.239387742455227
  - buyer: standard
    above: 50000.0
    up_to: 55000.0
    sales: 660.0
    mean_price: 53030.30303030303
    is_guessed: false
    receipts: 500000.0
    anchor: 1.460706982179376
  - buyer: standard
    above: 55000.0
    up_to: 60000.0
    sales: 770.0
    mean_price: 58441.55844155844
    is_guessed: false
    receipts: 600000.0
    anchor: 1.3633265167007462
  - buyer: standard
    above: 60000.0
    up_to: 65000.0
    sales: 850.0
    mean_price: 63529.41176470588
    is_guessed: false
    receipts: 700000.0
    anchor: 1.3254563356812912
  - buyer: standard
    above: 65000.0
    up_to: 70000.0
    sales: 980.0
    mean_price: 68367.3469387755
    is_guessed: false
    receipts: 800000.0
    anchor: 1.220889417940979
  - buyer: standard
    above: 70000.0
    up_to: 75000.0
    sales: 1020.0
    mean_price: 73529.41176470589
    is_guessed: false
    receipts: 800000.0
    anchor: 1.0906612133605964
  - buyer: standard
    above: 75000.0
    up_to: 80000.0
    sales: 1210.0
    mean_price: 78512.39669421487
    is_guessed: false
    receipts: 1000000.0
    anchor: 1.0763104079216395
  - buyer: standard
    above: 80000.0
    up_to: 85000.0
    sales: 1220.0
    mean_price: 83606.55737704918
    is_guessed: false
    receipts: 900000.0
    anchor: 0.9022013713460931
  - buyer: standard
    above: 85000.0
    up_to: 90000.0
    sales: 1280.0
    mean_price: 88281.25
    is_guessed: false
    receipts: 1100000.0
    anchor: 0.9953490055558569
  - buyer: standard
    above: 90000.0
    up_to: 95000.0
    sales: 1090.0
    mean_price: 93577.98165137615
    is_guessed: false
    receipts: 800000.0
    anchor: 0.8019567745298568
  - buyer: standard
    above: 95000.0
    up_to: 100000.0
    sales: 1380.0
    mean_price: 98550.72463768115
    is_guessed: false
    receipts: 1200000.0
    anchor: 0.9022013713460764
  - buyer: standard
    above: 100000.0
    up_to: 105000.0
    sales: 1020.0
    mean_price: 103921.56862745098
    is_guessed: false
    receipts: 800000.0
    anchor: 0.7716942547362696
  - buyer: standard
    above: 105000.0
    up_to: 110000.0
    sales: 1290.0
    mean_price: 109302.32558139534
    is_guessed: false
    receipts: 1000000.0
    anchor: 0.7251736790961832
  - buyer: standard
    above: 110000.0
    up_to: 115000.0
    sales: 1290.0
    mean_price: 113953.48837209302
    is_guessed: false
    receipts: 1100000.0
    anchor: 0.765132228760637
  - buyer: standard
    above: 115000.0
    up_to: 120000.0
    sales: 1690.0
    mean_price: 118934.91124260356
    is_guessed: false
    receipts: 1300000.0
    anchor: 0.661315101384688
  - buyer: standard
    above: 120000.0
    up_to: 125000.0
    sales: 1520.0
    mean_price: 124342.1052631579
    is_guessed: false
    receipts: 1200000.0
    anchor: 0.649203103190872
  - buyer: standard
    above: 125000.0
    up_to: 130000.0
    sales: 1610.0
    mean_price: 129192.54658385093
    is_guessed: false
    receipts: 1100000.0
    anchor: 0.9086703674332799
  - buyer: standard
    above: 130000.0
    up_to: 135000.0
    sales: 1440.0
    mean_price: 133333.33333333334
    is_guessed: false
    receipts: 1100000.0
    anchor: 0.9843928980526968
  - buyer: standard
    above: 135000.0
    up_to: 140000.0
    sales: 1480.0
    mean_price: 138513.51351351352
    is_guessed: false
    receipts: 1200000.0
    anchor: 1.0057832537088363
  - buyer: standard
    above: 140000.0
    up_to: 145000.0
    sales: 1300.0
    mean_price: 143846.15384615384
    is_guessed: false
    receipts: 1100000.0
    anchor: 1.010713563776034
  - buyer: standard
    above: 145000.0
    up_to: 150000.0
    sales: 1460.0
    mean_price: 148630.13698630137
    is_guessed: false
    receipts: 1400000.0
    anchor: 1.1085245538188673
  - buyer: standard
    above: 150000.0
    up_to: 155000.0
    sales: 1140.0
    mean_price: 154385.9649122807
    is_guessed: false
    receipts: 1000000.0
    anchor: 0.976257419556326
  - buyer: standard
    above: 155000.0
    up_to: 160000.0
    sales: 1430.0
    mean_price: 159440.55944055945
    is_guessed: false
    receipts: 1200000.0
    anchor: 0.904322662325975
  - buyer: standard
    above: 160000.0
    up_to: 165000.0
    sales: 1200.0
    mean_price: 163333.33333333334
    is_guessed: false
    receipts: 1200000.0
    anchor: 1.0519671786240283
  - buyer: standard
    above: 165000.0
    up_to: 170000.0
    sales: 1340.0
    mean_price: 168656.71641791044
    is_guessed: false
    receipts: 1100000.0
    anchor: 0.836298391265994
  - buyer: standard
    above: 170000.0
    up_to: 175000.0
    sales: 1130.0
    mean_price: 173451.32743362832
    is_guessed: false
    receipts: 1000000.0
    anchor: 0.8766393155200354
  - buyer: standard
    above: 175000.0
    up_to: 180000.0
    sales: 1260.0
    mean_price: 178571.42857142858
    is_guessed: false
    receipts: 1200000.0
    anchor: 0.9163802978235674
  - buyer: standard
    above: 180000.0
    up_to: 185000.0
    sales: 1060.0
    mean_price: 183018.8679245283
    is_guessed: false
    receipts: 1300000.0
    anchor: 1.2189633185807562
  - buyer: standard
    above: 185000.0
    up_to: 190000.0
    sales: 1060.0
    mean_price: 189622.64150943398
    is_guessed: false
    receipts: 1300000.0
    anchor: 0.9658820732286407
  - buyer: standard
    above: 190000.0
    up_to: 195000.0
    sales: 810.0
    mean_price: 193827.16049382716
    is_guessed: false
    receipts: 1100000.0
    anchor: 0.9446600941224845
  - buyer: standard
    above: 195000.0
    up_to: 200000.0
    sales: 920.0
    mean_price: 198913.04347826086
    is_guessed: false
    receipts: 1600000.0
    anchor: 1.0600519425451669
  - buyer: standard
    above: 200000.0
    up_to: 205000.0
    sales: 550.0
    mean_price: 203851.35135135136
    is_guessed: false
    receipts: 900000.0
    anchor: 0.8904188524934422
  - buyer: standard
    above: 205000.0
    up_to: 210000.0
    sales: 750.0
    mean_price: 208000.0
    is_guessed: false
    receipts: 1400000.0
    anchor: 0.9317679631552362
  - buyer: standard
    above: 210000.0
    up_to: 215000.0
    sales: 680.0
    mean_price: 213235.29411764705
    is_guessed: false
    receipts: 1400000.0
    anchor: 0.9306035628822044
  - buyer: standard
    above: 215000.0
    up_to: 220000.0
    sales: 810.0
    mean_price: 218518.5185185185
    is_guessed: false
    receipts: 1800000.0
    anchor: 0.917038576756113
  - buyer: standard
    above: 220000.0
    up_to: 225000.0
    sales: 650.0
    mean_price: 224615.38461538462
    is_guessed: false
    receipts: 1600000.0
    anchor: 0.923084023723394
  - buyer: standard
    above: 225000.0
    up_to: 230000.0
    sales: 720.0
    mean_price: 227777.77777777778
    is_guessed: false
    receipts: 1900000.0
    anchor: 0.9448599618077619
  - buyer: standard
    above: 230000.0
    up_to: 235000.0
    sales: 590.0
    mean_price: 233886.55462184877
    is_guessed: false
    receipts: 1600000.0
    anchor: 0.8930149933746776
  - buyer: standard
    above: 235000.0
    up_to: 240000.0
    sales: 690.0
    mean_price: 239130.4347826087
    is_guessed: false
    receipts: 2100000.0
    anchor: 0.9375837128314604
  - buyer: standard
    above: 240000.0
    up_to: 245000.0
    sales: 510.0
    mean_price: 243137.25490196078
    is_guessed: false
    receipts: 1700000.0
    anchor: 0.9786538328689659
  - buyer: standard
    above: 245000.0
    up_to: 250000.0
    sales: 700.0
    mean_price: 248571.42857142858
    is_guessed: false
    receipts: 2600000.0
    anchor: 1.0252042522318514
  - buyer: standard
    above: 250000.0
    up_to: 255000.0
    sales: 410.0
    mean_price: 253658.53658536586
    is_guessed: false
    receipts: 1400000.0
    anchor: 0.9157628959039451
  - buyer: standard
    above: 255000.0
    up_to: 260000.0
    sales: 510.0
    mean_price: 258823.5294117647
    is_guessed: false
    receipts: 2000000.0
    anchor: 0.9781194675117563
  - buyer: standard
    above: 260000.0
    up_to: 265000.0
    sales: 470.0
    mean_price: 261702.12765957447
    is_guessed: false
    receipts: 1900000.0
    anchor: 0.9704473251407034
  - buyer: standard
    above: 265000.0
    up_to: 270000.0
    sales: 460.0
    mean_price: 268870.9677419355
    is_guessed: false
    receipts: 2000000.0
    anchor: 0.954502381575791
  - buyer: standard
    above: 270000.0
    up_to: 275000.0
    sales: 500.0
    mean_price: 272000.0
    is_guessed: false
    receipts: 2300000.0
    anchor: 0.9735367319641787
  - buyer: standard
    above: 275000.0
    up_to: 280000.0
    sales: 450.0
    mean_price: 277912.0879120879
    is_guessed: false
    receipts: 2200000.0
    anchor: 0.9688287808543132
  - buyer: standard
    above: 280000.0
    up_to: 285000.0
    sales: 390.0
    mean_price: 282051.28205128206
    is_guessed: false
    receipts: 2000000.0
    anchor: 0.9729046067033061
  - buyer: standard
    above: 285000.0
    up_to: 290000.0
    sales: 400.0
    mean_price: 287592.5925925926
    is_guessed: false
    receipts: 2000000.0
    anchor: 0.8973390904836871
  - buyer: standard
    above: 290000.0
    up_to: 295000.0
    sales: 320.0
    mean_price: 292884.6153846154
    is_guessed: false
    receipts: 1800000.0
    anchor: 0.9599807806924727
  - buyer: standard
    above: 295000.0
    up_to: 300000.0
    sales: 500.0
    mean_price: 298000.0
    is_guessed: false
    receipts: 3000000.0
    anchor: 0.9776190414119363
  - buyer: standard
    above: 300000.0
    up_to: 305000.0
    sales: 210.0
    mean_price: 302439.0243902439
    is_guessed: false
    receipts: 1300000.0
    anchor: 0.9705241085107859
  - buyer: standard
    above: 305000.0
    up_to: 310000.0
    sales: 290.0
    mean_price: 306896.5517241379
    is_guessed: false
    receipts: 1800000.0
    anchor: 0.9375097657267224
  - buyer: standard
    above: 310000.0
    up_to: 315000.0
    sales: 240.0
    mean_price: 313622.44897959183
    is_guessed: false
    receipts: 1700000.0
    anchor: 1.0139367739701854
  - buyer: standard
    above: 315000.0
    up_to: 320000.0
    sales: 280.0
    mean_price: 317500.0
    is_guessed: false
    receipts: 2000000.0
    anchor: 0.99253218781885
  - buyer: standard
    above: 320000.0
    up_to: 325000.0
    sales: 300.0
    mean_price: 322500.0
    is_guessed: false
    receipts: 2300000.0
    anchor: 1.0265748997973652
  - buyer: standard
    above: 325000.0
    up_to: 330000.0
    sales: 250.0
    mean_price: 327500.0
    is_guessed: false
    receipts: 1700000.0
    anchor: 0.8785756737900203
  - buyer: standard
    above: 330000.0
    up_to: 335000.0
    sales: 200.0
    mean_price: 332500.0
    is_guessed: false
    receipts: 1600000.0
    anchor: 0.9985770277354779
  - buyer: standard
    above: 335000.0
    up_to: 340000.0
    sales: 210.0
    mean_price: 338095.2380952381
    is_guessed: false
    receipts: 1800000.0
    anchor: 1.0307979521480608
  - buyer: standard
    above: 340000.0
    up_to: 345000.0
    sales: 170.0
    mean_price: 342500.0
    is_guessed: false
    receipts: 1500000.0
    anchor: 1.0314368189938397
  - buyer: standard
    above: 345000.0
    up_to: 350000.0
    sales: 240.0
    mean_price: 347500.0
    is_guessed: false
    receipts: 2200000.0
    anchor: 1.0385745469926653
  - buyer: standard
    above: 350000.0
    up_to: 355000.0
    sales: 130.0
    mean_price: 352500.0
    is_guessed: false
    receipts: 1200000.0
    anchor: 1.014615536807715
  - buyer: standard
    above: 355000.0
    up_to: 360000.0
    sales: 180.0
    mean_price: 355555.55555555556
    is_guessed: false
    receipts: 1600000.0
    anchor: 0.95953174850676
  - buyer: standard
    above: 360000.0
    up_to: 365000.0
    sales: 150.0
    mean_price: 362500.0
    is_guessed: false
    receipts: 1400000.0
    anchor: 0.9680876810842579
  - buyer: standard
    above: 365000.0
    up_to: 370000.0
    sales: 180.0
    mean_price: 366666.6666666667
    is_guessed: false
    receipts: 1800000.0
    anchor: 1.0134450374974706
  - buyer: standard
    above: 370000.0
    up_to: 375000.0
    sales: 160.0
    mean_price: 372500.0
    is_guessed: false
    receipts: 1500000.0
    anchor: 0.9205435871251544
  - buyer: standard
    above: 375000.0
    up_to: 380000.0
    sales: 150.0
    mean_price: 377500.0
    is_guessed: false
    receipts: 1600000.0
    anchor: 1.0201674349802656
  - buyer: standard
    above: 380000.0
    up_to: 385000.0
    sales: 130.0
    mean_price: 382500.0
    is_guessed: false
    receipts: 1300000.0
    anchor: 0.9321923299215096
  - buyer: standard
    above: 385000.0
    up_to: 390000.0
    sales: 130.0
    mean_price: 387500.0
    is_guessed: false
    receipts: 1400000.0
    anchor: 0.9791099890199811
  - buyer: standard
    above: 390000.0
    up_to: 395000.0
    sales: 130.0
    mean_price: 392307.6923076923
    is_guessed: false
    receipts: 1500000.0
    anchor: 1.024716153625445
  - buyer: standard
    above: 395000.0
    up_to: 400000.0
    sales: 180.0
    mean_price: 397500.0
    is_guessed: false
    receipts: 1900000.0
    anchor: 0.9145185108173098
  - buyer: standard
    above: 400000.0
    up_to: 425000.0
    sales: 450.0
    mean_price: 411111.1111111111
    is_guessed: false
    receipts: 5600000.0
    anchor: 0.950707513135891
  - buyer: standard
    above: 425000.0
    up_to: 450000.0
    sales: 440.0
    mean_price: 443181.8181818182
    is_guessed: false
    receipts: 6400000.0
    anchor: 0.9279464110947567
  - buyer: standard
    above: 450000.0
    up_to: 500000.0
    sales: 490.0
    mean_price: 479591.8367346939
    is_guessed: false
    receipts: 8500000.0
    anchor: 0.9321350828229448
  - buyer: standard
    above: 500000.0
    up_to: 550000.0
    sales: 300.0
    mean_price: 533333.3333333334
    is_guessed: false
    receipts: 6300000.0
    anchor: 0.9153517566036043
  - buyer: standard
    above: 550000.0
    up_to: 600000.0
    sales: 270.0
    mean_price: 570370.3703703703
    is_guessed: false
    receipts: 6600000.0
    anchor: 0.9427978812760344
  - buyer: standard
    above: 600000.0
    up_to: 650000.0
    sales: 130.0
    mean_price: 638461.5384615385
    is_guessed: false
    receipts: 3600000.0
    anchor: 0.8814606782839944
  - buyer: standard
    above: 650000.0
    up_to: 700000.0
    sales: 100.0
    mean_price: 660000.0
    is_guessed: false
    receipts: 3200000.0
    anchor: 0.9652334960153892
  - buyer: standard
    above: 700000.0
    up_to: 750000.0
    sales: 70.0
    mean_price: 731666.6666666667
    is_guessed: false
    receipts: 2800000.0
    anchor: 1.027494467584473
  - buyer: standard
    above: 750000.0
    up_to: 925000.0
    sales: 130.0
    mean_price: 807692.3076923077
    is_guessed: false
    receipts: 5800000.0
    anchor: 0.9594627008875024
  - buyer: standard
    above: 925000.0
    up_to: null
    sales: 80.0
    mean_price: 1650000.0
    is_guessed: false
    receipts: 4500000.0
    anchor: 0.3925829895317357
  prices: {}
  anchor: 1.0
parameters:
  sales_response: 6.0
  price_response: 2.0
  first_year_sales_response: null
  first_year_price_response: null
  retiming: 30.0
  retiming_months: 1.0
  buyer_shares:
    additional:
      of: standard
      share:
      - above: 0.0
        value: 0.326
      - above: 125000.0
        value: 0.194
      - above: 180000.0
        value: 0.164
      - above: 250000.0
        value: 0.144
      - above: 400000.0
        value: 0.187
  switching: 12.0
  bunching:
    reach: 2.0
    share: 0.6666666666666666
  discount_rate: 0.05
  turnover: null
  turnover_factor: 1.0
  capitalisation: 0.0
  collected: 1.0
policy:
  transaction_tax:
    bands:
    - above: 180000.0
      at_or_above: null
      rate: 0.035
      kind: null
    - above: 250000.0
      at_or_above: null
      rate: 0.05
      kind: null
    - above: 400000.0
      at_or_above: null
      rate: 0.075
      kind: null
    - above: 750000.0
      at_or_above: null
      rate: 0.1
      kind: null
    - above: 1500000.0
      at_or_above: null
      rate: 0.12
      kind: null
    kind: marginal
    scale: 1.0
    relief: null
    paid_by: null
    preset: null
    place: null
    date: null
    buyer: null
    rates: {}
    anchored: true
  buyers:
    additional:
    - bands:
      - above: 180000.0
        at_or_above: null
        rate: 0.035
        kind: null
      - above: 250000.0
        at_or_above: null
        rate: 0.05
        kind: null
      - above: 400000.0
        at_or_above: null
        rate: 0.075
        kind: null
      - above: 750000.0
        at_or_above: null
        rate: 0.1
        kind: null
      - above: 1500000.0
        at_or_above: null
        rate: 0.12
        kind: null
      kind: marginal
      scale: 1.0
      relief: null
      paid_by: null
      preset: null
      place: null
      date: null
      buyer: null
      rates: {}
      anchored: true
    - bands:
      - above: null
        at_or_above: 40000.0
        rate: 0.03
        kind: null
      kind: slab
      scale: 1.0
      relief: null
      paid_by: null
      preset: null
      place: null
      date: null
      buyer: null
      rates: {}
      anchored: true
  property_tax: 0.0
  keep_present_tax: true
  property_tax_base: null
calibration:
  anchor: null
  receipts: null
  sales_law: null
calendar:
  start: 2020-08
  fiscal_year_starts: 4
  years: null
  price_growth: 0.0
  sales_growth: 0.0
  since_data: 0.0
tables:
  bands: [125000.0, 180000.0, 250000.0, 400000.0, 750000.0]
  prices: []
  margin: 100.0
solver: {}
reforms:
  holiday:
    policy:
      transaction_tax:
        kind: marginal
        bands:
        - above: 250000
          rate: 5%
        - above: 400000
          rate: 7.5%
        - above: 750000
          rate: 10%
        - above: 1500000
          rate: 12%
    description: for eleven months, no tax on the first 250,000, except at the higher rates
    timing:
      lasts: 0.9166666666666666
