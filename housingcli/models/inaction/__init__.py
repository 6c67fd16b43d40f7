"""The model of Wigt, Romijn and van Dijk: when does an owner move, if moving has a fixed cost?

The gap u = ln(housing / desired housing) follows du = mu dt + sigma dw and costs u^2 / 2 a year.
A move costs gamma and sets the gap freely. The best rule is a band: stay while s < u < S, and on
reaching either end move to Q (the paper's D.10 to D.19). With a delay, which the paper lacks,
chances to move come at random, and one is taken if the gap is then outside the band.

Inside the solver, costs are in units of that quadratic loss; `preferences.money_per_unit` turns
them into money. Time is in years.

| symbol | name | meaning |
|---|---|---|
| mu, sigma | drift, volatility | of the gap; the drift is negative when desired housing grows |
| r | discount_rate | |
| 1 / lambda | move_delay | mean wait for a chance to move |
| gamma | move_cost | tax and other costs of one move, in units of loss |
| s, Q, S | lower, reset, upper | the band |
| theta | tilt | 2 mu / sigma^2 |
| C(u) | cost | present value of mismatch and moves, from the gap u |
| T | mean_stay | mean time between moves |

docs/models/inaction.md gives the equations and the departures from the paper.
"""

from housingcli.models.about import About

ABOUT = About(
    title="Moving with a fixed cost",
    question="How much longer does a transaction tax keep owners in houses that no longer fit?",
    citation=(
        "Wigt, P., Romijn, G. and van Dijk, M., Moving Behaviour in the Dutch Owner Occupied "
        "Housing Market, CPB background document."
    ),
    limits=(
        "House prices are fixed and there is no limit of supply, so there are no price effects, "
        "and the rush around a change in the tax is no forecast.",
        "Owners move only to change how much housing they have: there are no moves for work, no "
        "renters and no first-time buyers.",
        "The loss from a wrong house is a quadratic approximation around the average house, and "
        "is rough for the wide gaps that the model implies.",
        "Revenue has no peak, so the model cannot find a revenue-maximising rate.",
    ),
    tax_range="0:0.15",
)
