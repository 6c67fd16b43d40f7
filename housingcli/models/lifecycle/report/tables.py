"""Tables of tenure, holdings and gains, by age and income."""

from collections.abc import Callable, Sequence

from housingcli.models.lifecycle.report.quantities import MONEY, SIZE
from housingcli.models.lifecycle.solver import groups
from housingcli.models.lifecycle.solver.groups import (
    QUINTILES,
    TENURES,
    Grouping,
    holdings_by,
    ratio,
)
from housingcli.models.lifecycle.solver.households import Period
from housingcli.models.lifecycle.solver.welfare import Gains, GroupGains
from housingcli.results.table import Column, GroupEffects, Table
from housingcli.results.units import PLAIN, percent

OF_GROUP = percent("of group")
GAIN = percent("of consumption", 2)
_AGE, _INCOME, _TENURE = ("age", "Age"), ("quintile", "Earnings"), ("tenure", "Tenure")
_QUINTILE_NOTE = "Q1 is the fifth of all households with the lowest earnings."
_HOLDINGS = [
    ("households", "Households", percent("of all"), True),
    ("renter_rate", "Renters", OF_GROUP, True),
    ("occupier_rate", "Owner-occupiers", OF_GROUP, True),
    ("landlord_rate", "Landlords", OF_GROUP, True),
    ("ownership_rate", "Owners", OF_GROUP, False),
    ("housing_lived_in", "Lived in", SIZE, True),
    ("housing_owned", "Owned", SIZE, True),
    ("let_per_landlord", "Let per landlord", SIZE, False),
    ("investment", "Value let", MONEY, False),
    ("landlord_debt", "Landlords' debt", MONEY, False),
]
LIFE_CYCLE = {
    "earnings": ("Earnings", MONEY),
    "consumption": ("Consumption", MONEY),
    "net_wealth": ("Net wealth", MONEY),
    "housing_wealth": ("Housing wealth", MONEY),
    "savings": ("Savings", MONEY),
    "debt": ("Debt", MONEY),
    "housing_lived_in": ("Lived in", SIZE),
    "housing_owned": ("Owned", SIZE),
}
Headings = Sequence[tuple[str, str]]
Grouper = Callable[[Period], Grouping]


def _label_columns(headings: Headings, labels: Sequence[tuple[str, ...]]) -> list[Column]:
    parts = zip(headings, zip(*labels, strict=True), strict=True)
    return [Column(key, heading, PLAIN, names) for (key, heading), names in parts]


def _age_and_income(found: Period, by_income: Grouper = groups.by_income) -> Grouping:
    return groups.by_age_group(found).crossed(by_income(found))


def holdings_tables(found: Period, suffix: str = "") -> list[Table]:
    """Tenure and holdings by group. A suffix marks one side of a comparison, for files only."""
    layouts: list[tuple[str, str, Headings, Grouping, bool]] = [
        ("by_age_group", "By age", [_AGE], groups.by_age_group(found), True),
        ("by_income", "By quintile of earnings", [_INCOME], groups.by_income(found), True),
        ("by_age", "By period of life", [_AGE], groups.by_age(found), False),
        ("by_age_income", "By age and earnings", [_AGE, _INCOME], _age_and_income(found), False),
    ]
    tables = []
    for name, title, headings, grouping, shown in layouts:
        held = holdings_by(found, grouping)
        columns = _label_columns(headings, grouping.labels)
        columns += [Column(k, label, unit, held[k], shown=on) for k, label, unit, on in _HOLDINGS]
        note = _QUINTILE_NOTE if _INCOME in headings else ""
        tables.append(Table(name + suffix, title, columns, shown and not suffix, note=note))
    return tables


def life_cycle_note(period: Period) -> str:
    return (
        "Means over all households of an age. Stocks are those chosen in the period, and "
        "consumption leaves out housing. Money is in mean earnings over "
        f"{period.spec.parameters.years} years. Nobody wishes to leave a bequest, so the old "
        "spend their wealth and borrow against their homes far more than real households do."
    )


def life_cycle_table(period: Period) -> Table:
    columns = _label_columns([_AGE], groups.by_age(period).labels)
    for key, means in groups.means_by_age(period).items():
        columns.append(Column(key, *LIFE_CYCLE[key], means))
    title = "Consumption, wealth, debt and housing by age"
    return Table("life_cycle", title, columns, note=life_cycle_note(period))


def change_tables(old: Period, new: Period, incomes: Grouper = groups.by_income) -> list[Table]:
    """The changes in tenure and holdings by group. Each side is grouped by its own earnings."""
    cells = _age_and_income(old, incomes)
    before, after = holdings_by(old, cells), holdings_by(new, _age_and_income(new, incomes))
    tenure = _label_columns([_AGE, _INCOME], cells.labels) + [
        Column(key, label, OF_GROUP, after[key] - before[key], signed=True)
        for key, label, _, _ in _HOLDINGS[1:5]
    ]
    before, after = (holdings_by(side, incomes(side)) for side in (old, new))
    relative = {
        "ownership_rate": "Owners",
        "landlord_rate": "Landlords",
        "housing_lived_in": "Housing lived in",
        "housing_owned": "Housing owned",
        "investment": "Value let",
        "landlord_debt": "Landlords' debt",
    }
    by_income = [Column(*_INCOME, PLAIN, QUINTILES)] + [
        Column(key, label, percent(), ratio(after[key], before[key]) - 1, signed=True)
        for key, label in relative.items()
    ]
    rates = [groups.landlord_rate_by_mortgage(side) for side in (old, new)]
    by_mortgage = [
        Column("quintile", "Mortgage", PLAIN, QUINTILES),
        Column("baseline", "Baseline", OF_GROUP, rates[0]),
        Column("reform", "Reform", OF_GROUP, rates[1]),
        Column("relative_change", "Relative", percent(), ratio(rates[1], rates[0]) - 1),
    ]
    return [
        Table("changes_by_income", "Relative change, by earnings", by_income, note=_QUINTILE_NOTE),
        Table("tenure_changes", "Change in tenure, in points", tenure, shown=False),
        Table("landlords_by_mortgage", "Landlords among debtors", by_mortgage, shown=False),
    ]


def _gain_columns(rows: Sequence[GroupGains]) -> list[Column]:
    def gain(key: str, label: str, values: list[float], shown: bool = True) -> Column:
        return Column(key, label, GAIN, values, shown=shown, signed=True)

    return [
        Column("households", "Households", percent("of all"), [row.mass for row in rows]),
        gain("mean_gain", "One period, mean", [row.period.mean for row in rows]),
        gain("median_gain", "One period, median", [row.period.median for row in rows]),
        gain("gain_sd", "One period, s.d.", [row.period.sd for row in rows], shown=False),
        gain("mean_lifetime_gain", "Lifetime, mean", [row.lifetime.mean for row in rows]),
        gain("median_lifetime_gain", "Lifetime, median", [r.lifetime.median for r in rows], False),
        Column("winners_share", "Winners", OF_GROUP, [row.winners for row in rows]),
    ]


def gain_tables(
    gains: Gains,
    baseline: Period,
    when: str = "in the baseline",
    by_income: Grouper = groups.by_income,
) -> list[Table]:
    ages, incomes = groups.by_age_group(baseline), by_income(baseline)
    everyone = Grouping([()], ages.shares.sum(axis=0, keepdims=True))
    layouts: list[tuple[str, str, Headings, Grouping]] = [
        ("by_tenure", f"By tenure {when}", [_TENURE], everyone),
        ("by_age", "By age", [_AGE], ages),
        ("by_income", "By quintile of earnings", [_INCOME], incomes),
        ("by_age_income", "By age and earnings", [_AGE, _INCOME], ages.crossed(incomes)),
        ("by_tenure_income", "By tenure and earnings", [_TENURE, _INCOME], incomes),
        ("by_tenure_age", "By tenure and age", [_TENURE, _AGE], ages),
    ]
    tables = []
    for name, title, headings, grouping in layouts:
        if _TENURE in headings:
            labels = [(tenure, *label) for tenure in TENURES for label in grouping.labels]
            rows = [row for tenure in range(len(TENURES)) for row in gains.by(grouping, tenure)]
        else:
            labels, rows = list(grouping.labels), gains.by(grouping)
        columns = _label_columns(headings, labels) + _gain_columns(rows)
        note = _QUINTILE_NOTE if _INCOME in headings else ""
        is_shown = len(headings) == 1
        effects = None
        if is_shown:
            ((key, heading),) = headings
            effects = GroupEffects("mean_lifetime_gain", (key,), heading.lower())
        tables.append(Table(name, title, columns, is_shown, note=note, effects=effects))
    return tables
