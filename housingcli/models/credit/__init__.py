"""The credit-cycle model of Iacoviello, Nunes and Prestipino: a tax that leans against the cycle.

Impatient borrowers and patient savers, both with log utility, produce with a fixed stock of
housing; savers also own the capital. A borrower may owe at most m times the value of their
housing, and that limit binds only at times. Taxes on the borrower's housing and debt move with
productivity and are handed back as a lump sum. A period is a quarter, and quantities are per head
of each group.

| symbol | name | meaning |
|---|---|---|
| A | productivity | an AR(1) about 1 |
| q, R | price, interest | the house price, and the gross rate on debt |
| h, k | housing, capital | a borrower's housing and a saver's capital, which produce next quarter |
| b, d | debt, owed | what a borrower takes up, and d = R b, due next quarter |
| c, cs | consumption | of a borrower and of a saver |
| mu | multiplier | on the collateral constraint, times c |
| Z | resources | output and undepreciated capital |
| w | wealth | a borrower's net worth in houses, h + (y - d)/q with last quarter's h and d |

A *position* is (h, d, k). The *policy* is (q, c, cs) on a grid of (A, Z, w), with axes in that
order. docs/models/credit.md gives the equations and the departures from the paper.
"""

from housingcli.models.about import About

ABOUT = About(
    title="Credit cycles with a collateral constraint",
    question=(
        "Can a tax on housing or debt that rises in booms and turns into a subsidy in slumps "
        "leave both borrowers and savers better off?"
    ),
    citation=(
        "Iacoviello, M., Nunes, R. and Prestipino, A. (2025), Optimal Credit Market Policy, "
        "International Finance Discussion Papers 1406, Federal Reserve Board."
    ),
    limits=(
        "The rule responds to productivity, which it observes at once, and is fully believed.",
        "There are two kinds of household and one shock, with no default, banks or building.",
        "Savers' gains from a symmetric rule are hundredths of a percent, and their sign can "
        "turn on the state in which the rule begins.",
        "The tax falls on holding housing or debt and is handed back, so the model says nothing "
        "about transaction taxes or about raising revenue.",
        "Housing is an input to production; nobody lives in it or rents it.",
    ),
    tax_range="-0.01:0.05:0.005",
)
