"""The assignment model of Määttänen and Terviö: who lives in which house, and at what price.

Households own one of n equally common house types, receive a log-normal income shock, and may
then swap houses at a cost. Prices clear the market for every type; the lowest price is fixed.
Utility is a_k + g(c), with g(c) = (c^rho - 1)/rho and rho = 1 - 1/elasticity.

Inside the solver, money is a yearly flow in units of mean income. A house worth V counts as r V,
and a one-off cost C as C / R, where R is the present value of one a year over the model period.
That is the paper's scaling, divided through by R.

| symbol | name | meaning |
|---|---|---|
| a_k | quality | additive utility of type k; the log of the paper's x when rho = 0 |
| s_j | proceeds | what selling j brings; wealth is w = y + s_j |
| b_k | outlay | what buying k takes: price, both taxes, other costs, queuing |
| e_j | keep | what staying in j takes out of w: s_j and the property tax |
| W_k | cutoffs | the wealth at which buying k and buying k + 1 tie |
| L_j, H_j | low, high | an owner of j stays for wealth between them |

docs/models/assignment.md gives the equations and the departures from the paper.
"""

from housingcli.models.about import About

ABOUT = About(
    title="Assignment of households to houses",
    question="How much does a transaction tax cost by keeping households in the wrong houses?",
    citation=(
        "Määttänen, N. and Terviö, M. (2022), Welfare Effects of Housing Transaction Taxes: "
        "A Quantitative Analysis with an Assignment Model, Economic Journal 132(644), 1566-1599. "
        "The working paper version is followed."
    ),
    limits=(
        "It covers owners in one closed market: no renters, first-time buyers, construction or "
        "moves for work, so it leaves out some of a transaction tax's costs.",
        "Who gains depends on how the model is fitted: on real surveys, the data do not settle "
        "whether most fifths of owners gain or lose.",
        "It has one period, about a decade long, whose length largely sets the size of the gain. "
        "It says nothing on timing or transitions.",
        "The price of the cheapest house type is fixed, so price effects come from the gaps "
        "between types.",
        "All households rank houses alike, and gains are added up with equal weights.",
    ),
    tax_range="0:0.15",
    interval_faults={
        "winners_share": "The interval for the share of winners can lie slightly too low: in "
        "simulated surveys it held the truth 85% of the time, and fell short by at most 0.03 "
        "percentage points."
    },
)
