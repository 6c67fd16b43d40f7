"""What each key of a tax schedule does, by the tax on one sale or one home worth 300,000."""

from tests.keys.cases import Run

ONE_SALE = {"model": "costing", "base": {"prices": {"standard": {"price": [3e5], "sales": [1]}}}}
ONE_HOME = {"model": "costing", "homes": {"value": [3e5]}}
BANDS = [{"above": 0, "rate": 0.01}, {"above": 200_000, "rate": 0.04}]
"""At marginal rates the tax is 2,000 on the first band and 4,000 on the second."""


def _cases(run, law):
    """The keys that a transaction tax and a yearly tax both have."""

    def of(schedule):
        given = run.given({law: schedule})
        return lambda key, value, tax: given(f"{law}.{key}", value, gives={"revenue": tax})

    plain = {"kind": "marginal", "bands": BANDS}
    marginal = of(plain)
    slab = of({"kind": "slab", "bands": [BANDS[0], {"at_or_above": 400_000, "rate": 0.04}]})
    rebated = of(plain | {"relief": {"rebate": 500}})
    exempt = of(plain | {"relief": {"up_to": 250_000}})
    tapered = of(plain | {"relief": {"up_to": 250_000, "gone_at": 350_000}})
    lower = of(plain | {"relief": {"up_to": 4e5, "bands": [{"above": 250_000, "rate": 0.01}]}})
    lower_slab = {"at_or_above": 350_000, "rate": 0.01, "kind": "slab"}
    lower_from = of(plain | {"relief": {"up_to": 4e5, "bands": [lower_slab]}})
    # England charged 2% above 125,000 and 5% above 250,000 from April 2025, and only the 5% before.
    preset = of({"preset": "england-2025"})
    dated = of({"place": "england", "date": "2025-03-31"})
    return [
        marginal("bands.1.above", 250_000, tax=4500),
        slab("bands.1.at_or_above", 300_000, tax=12_000),
        marginal("bands.1.rate", 0.05, tax=7000),
        marginal("bands.1.kind", "slab", tax=12_000),
        marginal("kind", "slab", tax=12_000),
        marginal("scale", 1.5, tax=9000),
        marginal("rates", {"200000": 0.02}, tax=4000),
        rebated("relief.rebate", 1000, tax=5000),
        exempt("relief.up_to", 300_000, tax=0),
        # Halfway through the taper, half of the 4,000 saved at its start is left.
        exempt("relief.gone_at", 350_000, tax=4000),
        tapered("relief.taper", "share", tax=3000),
        lower("relief.bands.0.above", 200_000, tax=1000),
        lower("relief.bands.0.rate", 0.02, tax=1000),
        lower("relief.bands.0.kind", "slab", tax=3000),
        lower_from("relief.bands.0.at_or_above", 300_000, tax=3000),
        preset("preset", "england-2022", tax=2500),
        preset("buyer", "additional", tax=20_000),
        dated("date", "2025-04-01", tax=5000),
        # Scotland charges 2% above 145,000 and 5% above 250,000.
        dated("place", "scotland", tax=4600),
    ]


sale, home = Run(lambda: ONE_SALE), Run(lambda: ONE_HOME)
duty = sale.given({"policy.transaction_tax": {"kind": "marginal", "bands": BANDS}})
levy = duty.running("counterfactual").given(
    {
        "calibration.receipts": 3000,
        "reforms.trial.policy.transaction_tax": [
            {"kind": "marginal", "bands": BANDS},
            {"kind": "slab", "bands": [{"above": 0, "rate": 0.01}]},
        ],
    }
)
flat = sale.given({"policy.transaction_tax": {"rate": 0.01}})
two_parts = sale.given({"policy.transaction_tax": [0.01, {"rate": 0.02}]})
path = sale.running("counterfactual", path=True).given(
    {
        "policy.transaction_tax": {"kind": "marginal", "bands": [{"above": 280_000, "rate": 0.1}]},
        "reforms.trial.policy.transaction_tax": 0.01,
        "calendar.years": 1,
    }
)
yearly = home.given({"policy.property_tax": {"kind": "marginal", "bands": BANDS}})
fixed = home.given({"policy.property_tax": {"kind": "fixed", "bands": [{"above": 0, "amount": 5}]}})

CASES = [
    *_cases(sale, "policy.transaction_tax"),
    duty("policy.transaction_tax.paid_by", "seller", gives={"revenue_from_sellers": 6000}),
    # Half of the present tax is received, and all of a levy that is not anchored.
    levy("reforms.trial.policy.transaction_tax.1.anchored", False, gives={"static_change": 3000}),
    flat("policy.transaction_tax.rate", 0.02, gives={"revenue": 6000}),
    flat("policy.transaction_tax.segments", ["home"], refused="the sales are one market"),
    two_parts("policy.transaction_tax.1.name", "city", gives={"levies/revenue/0": 3000}),
    # After half a year the threshold has grown by a tenth, and so has passed the price.
    path("policy.transaction_tax.indexed", 0.2, gives={"path/baseline_revenue/6": 0}),
    *_cases(home, "policy.property_tax"),
    fixed("policy.property_tax.bands.0.amount", 900, gives={"revenue": 900}),
    yearly("policy.property_tax.exempt", 50_000, gives={"revenue": 4000}),
    yearly("policy.property_tax.minimum", 7000, gives={"revenue": 7000}),
    yearly("policy.property_tax.paid_by", "seller", refused="a transaction tax only"),
    yearly("policy.property_tax.anchored", False, refused="a transaction tax only"),
]
