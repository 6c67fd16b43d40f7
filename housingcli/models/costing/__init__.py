"""A costing as a treasury makes one: the law applied to actual sales, which then respond.

The base is a year's sales by price and kind of buyer, under the law of that year. Every other law
is reached from that one by the same four steps, which `equations.py` holds:

1. One price for all buyers moves with the mean change in their rates. Homes keep their order.
2. Some sales just above a jump in the tax bunch at its threshold.
3. Each kind of buyer has a burden: its tax, less what bunching saves.
4. Sales fall with the mean burden, and switch towards the kinds whose burden rose least.

A reform is the difference between two such states, so it reverses exactly. There is no
equilibrium: the responses are inputs. Where the seller hands over a tax, the steps run on the
seller's proceeds in place of the price.

Money is in whole currency units, and totals are for a year. Arrays run over [kind of buyer, home].
Where a sale may close at two prices, a first axis holds those who never bunch, then those who may.

| symbol | name | meaning |
|---|---|---|
| p | price | the price of a home in the data |
| q | market price | its price under another law |
| s | shares | each kind of buyer's share of the sales at p |
| D | change | a kind's change in tax, or in burden, over p |
| epsilon | sales_response | the fall in log sales for each unit of the mean D |
| eta | price_response | the fall in log price for each unit of the mean D |
| sigma | switching | the fall in a kind's log sales for each unit of its D above the mean |
| z, J | notch, jump | a threshold, and the amount by which the tax jumps above it |
| m | bunching share | of the sales within `reach` jumps above z, those that close at z |
| a | power | within a band, sales have the density p^(a - 1) |

In `solver/`, `setup.py` builds the base, `market.py` takes the four steps, `quadrature.py` chooses
the homes at which to take them, and `ledger.py` adds up. docs/models/costing.md gives the numbered
equations.

A spec may also have a stock of homes, and a yearly tax on them. Those parts are in `solver/stock/`
and `report/stock/`, and docs/models/costing-stock.md gives their equations. Arrays there have an
entry for each row of homes. The spec's own policy is the origin, and `origin.py` reaches every
other law from it: for the baseline and the reform, in a full year and at each date of a path.

| symbol | name | meaning |
|---|---|---|
| v, p | value, price | a home's value in the data, and its price once tax is capitalised |
| B, Y | present_bill, new_tax | the yearly bill in the data, and the new yearly tax |
| h | turnover | sales per home and year |
| c, rho | capitalisation, discount_rate | the share of future tax in the price, and its discount |
"""

from housingcli.models.about import About

_WITH_STOCK = About(
    title="Costing on the stock of homes",
    question="What yearly tax on homes could replace the present taxes, and who would gain?",
    citation="A static costing of each home's bill, with assumed responses of sales and prices.",
    limits=(
        "Who gains from less duty depends on who moves, which the data show only in part.",
        "The yearly tax is assumed to change nobody's behaviour, and the response of sales and "
        "capitalisation are inputs, not findings.",
        "Rows are homes, not people: renters, first-time buyers and what landlords pass on are "
        "not followed.",
        "Other taxes, benefits, grants to local government, lags in assessment and construction "
        "are left out.",
    ),
    tax_range="0:0.06:0.005",
)

ABOUT = About(
    title="Costing on actual sales",
    question="What would a change in the transaction tax raise or cost, from whom, and when?",
    citation=(
        "A static costing with behavioural adjustments, as treasuries make them. The range for the "
        "response of sales is that of HMRC (2021), Responsiveness of commercial transactions to "
        "Stamp Duty Land Tax."
    ),
    limits=(
        "Other taxes are left out, though official costings often take back a part in them.",
        "The net gain counts only the sales that are lost or gained and the cost of bunching, and "
        "nothing for rents or construction.",
        "The responses of sales and prices, switching and bunching are inputs, not findings, and "
        "there is no equilibrium.",
        "Buyers switch between kinds at one price, but not between dearer and cheaper homes.",
        "Revenue is counted when the sale takes place, not when the tax is paid.",
    ),
    tax_range="0:0.25",
    special_case=lambda spec: _WITH_STOCK if spec.has_stock else None,
)
