# Ireland's Local Property Tax at the basic rates, and its revaluation for 2026.
format: 1
model: costing
currency: EUR
source: Revenue, in Dáil written answer 29538/24.
assumptions:
  - every home is revalued by 23%.
stock:
  file: ireland_lpt_2023.csv
  band: Valuation Band
  homes: Properties ('000)
  frozen: true
parameters:
  collected: 93.7%                  # the 531 million due in 2023, over the 567 million at basic rates
policy:
  property_tax:
    kind: fixed
    bands:
      - {above: 0, amount: 90}
      - {above: 200000, amount: 225}
      - {above: 262500, amount: 315}
      - {above: 350000, amount: 405}
      - {above: 437500, amount: 495}
      - {above: 525000, amount: 585}
      - {above: 612500, amount: 675}
      - {above: 700000, amount: 765}
      - {above: 787500, amount: 855}
      - {above: 875000, amount: 945}
      - {above: 962500, amount: 1035}
      - {above: 1050000, amount: 1190}
      - {above: 1137500, amount: 1409}
      - {above: 1225000, amount: 1627}
      - {above: 1312500, amount: 1846}
      - {above: 1400000, amount: 2065}
      - {above: 1487500, amount: 2284}
      - {above: 1575000, amount: 2502}
      - {above: 1662500, amount: 2721}
      - {above: 1750000, kind: marginal, rate: 0.3%}
reforms:
  revaluation:
    policy:
      property_tax:
        base: 1.23 * value
        kind: fixed
        bands:
          - {above: 0, amount: 95}
          - {above: 240000, amount: 235}
          - {above: 315000, amount: 333}
          - {above: 420000, amount: 428}
          - {above: 525000, amount: 523}
          - {above: 630000, amount: 618}
          - {above: 735000, amount: 713}
          - {above: 840000, amount: 808}
          - {above: 945000, amount: 903}
          - {above: 1050000, amount: 998}
          - {above: 1155000, amount: 1094}
          - {above: 1260000, amount: 1272}
          - {above: 1365000, amount: 1535}
          - {above: 1470000, amount: 1797}
          - {above: 1575000, amount: 2060}
          - {above: 1680000, amount: 2322}
          - {above: 1785000, amount: 2585}
          - {above: 1890000, amount: 2847}
          - {above: 1995000, amount: 3110}
          - {above: 2100000, kind: marginal, rate: 0.3%}
