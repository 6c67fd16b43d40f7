"""A costing as a treasury makes one: the law applied to actual sales, which then respond.

There is no equilibrium. The base is a year's sales by price and kind of buyer, under the law of
that year. A new law changes the average rate at each price, and the number of sales and their
prices move by stated semi-elasticities. A baseline that is not the base year's law is reached the
same way, and the reform starts from there.

Money is in whole currency units, and totals are for a year.

| symbol | name | meaning |
|---|---|---|
| p | price | the price of a sale before the change |
| T(p) | tax | the whole tax on the sale, whoever hands it over |
| D | change | (T_new(p) - T_old(p)) / p, the change in the average rate |
| e | sales_response | sales are multiplied by exp(-e D) |
| h | price_response | the price is multiplied by exp(-h D) |
| a | power | within a band, sales have the density p^(a - 1) |
| k | anchor | receipts over the statute, which multiplies every amount of tax |

docs/models/costing.md gives the numbered equations.
"""

from housingcli.models.about import About

ABOUT = About(
    title="Costing on actual sales",
    question="What would a change in the transaction tax raise or cost, from whom, and when?",
    citation=(
        "A static costing with behavioural adjustments, as treasuries make them. The range for the "
        "response of sales is that of HMRC (2021), Responsiveness of commercial transactions to "
        "Stamp Duty Land Tax."
    ),
    limits=(
        "The responses of sales and prices are inputs, not findings, and there is no equilibrium.",
        "Sales do not bunch below a threshold, and do not switch between bands or kinds of buyer.",
        "The net gain counts only the sales that are lost or gained, and nothing for rents, "
        "construction or other taxes.",
        "Revenue is counted when the sale takes place, not when the tax is paid.",
    ),
    tax_range="0:0.25",
)
