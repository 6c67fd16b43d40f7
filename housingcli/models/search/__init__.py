"""The search model of Eerola and Määttänen: saving, matching and bargaining over identical houses.

A quarter opens with an income draw and perhaps a change of taste. Unhappy renters (buyers) and
unhappy owners (sellers) then meet at random, and trade at the Nash price if one suits both.
Last, everyone pays for housing, consumes and saves. Utility is c^(1 - sigma)/(1 - sigma), less f
for an unhappy renter. Money is in mean quarterly incomes.

Saving b is measured from the household's own limit, 0 for renters and -L for owners, so that all
share one grid. Cash x is what can be consumed or saved after housing costs: c = x - b'.

| symbol | name | meaning |
|---|---|---|
| E | values | expected value of the next quarter, by [type, b] |
| m | masses | households at the end of a quarter, by [type, b] |
| v | value | value of cash once the market has closed, equation (6) |
| D | released | cash that a renter gains by becoming an owner, before paying for the house |
| pb, ps | reservation | the most a buyer would pay, and the least a seller would take |

Arrays are indexed [type, income state, b]. A trader is an (income state, b) pair, flattened, and
pairs of traders are indexed [buyer, seller]. docs/models/search.md gives the equations and the
departures from the paper.
"""

from housingcli.models.about import About, Miss

ABOUT = About(
    title="Search and bargaining with borrowing limits",
    question=(
        "How do a transaction tax and a borrowing limit change prices and the time it takes to "
        "sell a house?"
    ),
    citation=(
        "Eerola, E. and Määttänen, N. (2013), Matching in the Housing Market with Risk Aversion "
        "and Savings, ETLA Working Papers 3."
    ),
    limits=(
        "The wish to move arrives by chance and ignores the tax, so sales respond far less than "
        "they did in real reforms, and the revenue curve is not an empirical estimate.",
        "It compares the market before a reform with the market long after, and does not follow "
        "the years between.",
        "Houses are identical and their number is fixed, as are rents, wages and interest.",
        "The paper has no welfare analysis. Ours gives small effects for revenue-neutral reforms, "
        "whose sign depends on the measure.",
        "The borrowing limit is a fixed amount that does not follow the price.",
    ),
    misses=(
        Miss(
            "sales",
            "This model's sales respond to a transaction tax far less than sales did in real "
            "reforms, so it overstates what a rise brings in (`housing validate search`).",
        ),
    ),
    tax_range="0:0.12",
)
