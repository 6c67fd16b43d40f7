"""The life-cycle model of Cho, Li and Uren: renters, owner-occupiers and landlords.

Overlapping generations face income risk, a progressive income tax and a down payment. Each period
a household picks a *plan*, the size it owns and the size it lives in, and how much to save or
borrow. An owner lets what it does not live in. The house price, the rent and a lump-sum transfer
clear the two markets and the government's budget, in a steady state or in each period of a path.

Money is in mean household earnings over one period, and so are all flows. Arrays are indexed
(age, income state, house, savings node), in that order; house 0 is no house.

| symbol | name | meaning |
|---|---|---|
| p, q, F | price, rent, transfer | per unit of housing; per household |
| h, l | size, lived | housing owned, and lived in |
| s | savings | negative for a mortgage |
| omega | shock | multiplies the price that a seller gets |
| x | cash | what a plan leaves for consumption if the household borrows to the limit |
| W | value, score | the value of a plan given cash; its score -1/W is nearly linear in x |
| G, n | growth_factor, erosion | real growth in a period; what it and inflation take of a sum |
| gamma | curvature | alpha (1 - sigma): utility is housing_factor * c^gamma |

The budget (9) opens `equations.py`. docs/models/lifecycle-method.md gives the equations, and
lifecycle-paper.md the departures from the paper.
"""

from housingcli.models.about import About, Miss

ABOUT = About(
    title="Life cycle with renters, owners and landlords",
    question="Who gains and who loses if landlords cannot deduct rental losses from other income?",
    citation=(
        "Cho, Y., Li, S. M. and Uren, L. (2017), Negative Gearing Tax and Welfare: A Quantitative "
        "Study for the Australian Housing Market, working paper of 11 November 2017. The model "
        "follows this draft. The journal version is Investment Housing Tax Concessions and "
        "Welfare: A Quantitative Study for Australia, International Economic Review (2023)."
    ),
    limits=(
        "The sizes of the effects on ownership are not fit for advice, least of all that of a "
        "deduction for owners' interest; nor is the split of a tax on gains between rent and "
        "price.",
        "Debt is net of savings and far below the data, and nobody defaults. Capital gains are "
        "certain, a tax on them locks nobody in, and those on main homes cannot be taxed.",
        "The land tax falls on the whole value of a dwelling, since land is not priced apart.",
        "The example australia is the paper's. It has the paper's tenure shares and the signs of "
        "its rent and landlord effects, but not its fall in prices, its rise in ownership or its "
        "debt, and its owners trade to collect a windfall that nobody pays for. The example "
        "australia-policy has no windfall, and is fitted to baseline facts only.",
    ),
    misses=(
        Miss(
            "sales",
            "With the paper's inputs, this model's sales respond to stamp duty far less than sales "
            "did in real reforms, so it overstates what a rise brings in. The example "
            "australia-policy does better (`housing validate lifecycle`).",
            lambda spec: not spec.parameters.move_probability,
        ),
        Miss(
            "prices",
            "In australia-policy, prices respond to stamp duty about a quarter as much as they did "
            "in real reforms (`housing validate lifecycle`).",
            lambda spec: bool(spec.parameters.move_probability),
        ),
    ),
    tax_range="0:0.18:0.02",
)
