"""A guess at a stock of homes: a roll or survey with values and bills, or a table by band."""

import re

import polars as pl

from housingcli.data.audit import names as roll_names
from housingcli.data.audit.columns import id_column
from housingcli.data.derived import in_formula
from housingcli.data.guessing import register, roll_amounts, survey, table
from housingcli.data.guessing import vocabulary as names
from housingcli.data.guessing.evidence import Ask, Candidate, Guess, StockGuess, ranked, some_of
from housingcli.data.guessing.profile import Column, Profile
from housingcli.data.guessing.stated import MAIN, Stated
from housingcli.data.stock.checks import rises_with
from housingcli.data.tables.request import LIMIT_ROLES, BandKeys
from housingcli.data.text.names import words_of

WHAT = "a stock of homes"
_TABLE_KEYS = BandKeys("homes", value="total_value", mean="value", tax="total_tax")
_VALUE_ROLES = (MAIN, "value", "total_value")
_MOST_GROUPS, _MOST_GROUP_COLUMNS = 500, 2
_UNLIKELY = 0.5
"""The points of a file that can be read as a stock, but gives no sign of being one."""


def _values(profile: Profile, stated: Stated) -> list[Candidate]:
    known = survey.known_survey(profile)
    if name := stated.first(*_VALUE_ROLES) or (known and known.find("value", profile.columns)):
        candidate = Candidate(profile.column_called(name))
        candidate.add_name(names.HOME_VALUE)
        return [candidate]
    return roll_amounts.values(profile, has_property_ids(profile))


def has_bills(profile: Profile, stated: Stated) -> bool:
    return any(roll_amounts.bills(profile, value.column) for value in _values(profile, stated)[:1])


def _id_column(profile: Profile) -> str | None:
    named = filter(roll_names.names_an_id, profile.columns)
    return id_column({name: profile.columns[name].text for name in named})


def has_property_ids(profile: Profile) -> bool:
    return roll_names.names_a_property(_id_column(profile) or "")


def _table_points(profile: Profile, stated: Stated) -> float | None:
    """A table of homes differs from one of sales only by its words."""
    guess = StockGuess(WHAT, stated=table.stated_layout(stated))
    points = table.fill_table(guess, profile, _TABLE_KEYS)
    if points is None:
        return None
    words = words_of(" ".join([profile.table.heading, *profile.columns, str(guess.keys)]))
    counted = words_of(f"{profile.table.heading} {guess.keys.get('homes', '')}")
    if re.search(names.SALES_WORDS, words):
        return points - 3
    if "band_limits" in guess.keys:  # Sales are never published by lettered band.
        return points + 2
    if not re.search(names.HOMES, counted):
        return points - 3
    if guess.keys.keys() & {"tax", "total_tax"}:
        return points + 2
    return points + (-0.5 if "price" in words else 0.5)


def _row_points(profile: Profile, stated: Stated) -> float | None:
    """A roll is the ordinary reading of a file with ids and values, unless each row is a sale."""
    values = _values(profile, stated) if profile.has_header else []
    if not values:
        return None
    is_billed = has_bills(profile, stated)
    signs = 5.0 if is_billed else 0.0
    if identifier := _id_column(profile):
        signs += 6 if roll_names.names_a_property(identifier) else 2
    elif any(column.is_named(names.ROLL) for column in profile.columns.values()):
        signs += 2
    signs += 1.5 if any(map(roll_names.names_a_use, profile.columns)) else 0
    if not signs and (stated.first(MAIN) or not values[0].name_points):
        return _UNLIKELY
    name_points = 5 if survey.known_survey(profile) else max(values[0].name_points, 0)
    points = name_points - 1 + signs
    if register.has_dates_of_sale(profile):
        points = min(points, 5) if register.has_prices_of_sale(profile) else points - 3
    elif values[0].column.is_named(names.SALES_WORDS) or name_points == names.AS_A_PRICE:
        points -= 0 if is_billed else 4.5
    if survey.has_weights(profile) and not is_billed:
        points -= 4
    return max(points, _UNLIKELY)


def plausibility(profile: Profile, stated: Stated) -> float | None:
    """The points for reading the file as a stock. None if it has neither values nor bands."""
    readings = (_table_points(profile, stated), _row_points(profile, stated))
    return max((points for points in readings if points is not None), default=None)


def _take_weight(guess: Guess, profile: Profile) -> None:
    candidates = survey.by_name(profile, "weight")
    candidates = [c for c in candidates if not c.column.is_named("factor")]
    for column in profile.columns.values():
        candidate = Candidate(column)
        candidate.add_name(names.HOMES_IN_A_ROW)
        if candidate.name_points > 0 and column.is_numeric:
            candidates.append(candidate)
    guess.choose("weight", "the number of homes that a row stands for", ranked(candidates))


def _take_units(guess: Guess, profile: Profile, value: Column) -> None:
    """Take the rows as buildings, if a column counts their homes and the value rises with it."""
    for column in filter(guess.is_free, profile.columns.values()):
        if not (roll_names.names_units(column.name) and column.is_numeric):
            continue
        units = column.numbers.fill_null(1).clip(1).to_numpy()
        if units.mean() < 1.02 or not rises_with(value.numbers.fill_null(0).to_numpy(), units):
            continue
        if not guess.settle(
            "homes",
            f"Is each row a building, with its number of homes in {column.name}?",
            ["yes", "no, each row is one home"],
            f"each row is taken as a building of '{column.name}' homes, which share its value.",
        ):
            if (
                column.positive.size < profile.rows
                and column.numbers.count() == column.text.count()
            ):
                formula = f"max(fill({in_formula(column.name)}, 1), 1)"
                column = profile.derive("homes_in_row", formula)
            guess.take("homes", column, "the value rises with it")
        return


def _take_id(guess: Guess, profile: Profile) -> None:
    """Write an id if it repeats only in copies of a row. Of other repeats, the audit warns."""
    if not guess.is_open("id") or "weight" in guess.taken or not (name := _id_column(profile)):
        return
    columns = {n: c.text for n, c in profile.columns.items() if not roll_names.names_row_numbers(n)}
    frame = pl.DataFrame(columns).drop_nulls(name)
    copies = frame.height - frame.n_unique()
    if copies and frame[name].n_unique() == frame.n_unique():
        guess.take("id", profile.columns[name], f"{copies:,} rows are exact copies")
        guess.doubt("id", f"rows with the same '{name}' are taken as copies, and count once.")


def _take_groups(guess: Guess, profile: Profile) -> None:
    places = [c for c in profile.columns.values() if guess.is_free(c) and c.is_named(names.PLACE)]
    places = [c for c in places if 1 < c.distinct <= min(_MOST_GROUPS, profile.rows / 5)]
    places = sorted(places, key=lambda column: column.distinct)[:_MOST_GROUP_COLUMNS]
    if places:
        reason = f"{places[0].examples} (places, by which results are given)"
        guess.write("groups", [column.name for column in places], reason)
    else:
        guess.hints.append("groups: [COLUMN]               # results by region, or the like")


def _take_value(guess: Guess, profile: Profile, role: str) -> Column | None:
    if role in guess.taken:
        return guess.taken[role]
    candidates = roll_amounts.values(profile, has_property_ids(profile))
    if total := roll_amounts.land_and_buildings(profile, candidates):
        guess.doubt(role, f"the market value is taken as {total.formula}.")
        return guess.take(role, total, "land and buildings, added up")
    value = guess.choose(role, "the home's market value", candidates)
    if value is None:
        guess.leave_blank(role, "market values", profile.amounts)
    elif value.is_named(names.PART_OF_A_HOME):
        guess.doubt(role, f"'{value.name}' is taken as the value of land and building together.")
    elif value.is_named(names.ASSESSED):
        guess.doubt(
            role,
            f"'{value.name}' is taken as the market value, not a fraction of it; a formula under "
            "`columns` can undo an assessment ratio.",
        )
    elif role not in guess.doubts and names.points_for(value.words, names.HOME_VALUE) <= 0:
        reason = "only because it is the sum of two other columns"
        if candidates[0].name_points > 0 and value is candidates[0].column:
            guess.doubt(role, f"'{value.name}' is taken as the market value, {reason}.")
    return value


def _take_bill(guess: Guess, profile: Profile, role: str, value: Column) -> Column | None:
    candidates = roll_amounts.bills(profile, value)
    bill = guess.choose(role, "the present yearly bill", candidates)
    if bill is not None:
        roll_amounts.doubt_parts_of_the_bill(guess, role, candidates)
        if (bill.numbers < 0).sum() > (bill.numbers > 0).sum():
            guess.write("scale", {role: -1}, f"{bill.name} is stored below zero")
    elif role not in guess.stated:
        guess.doubt_unreadable(role, profile.columns.values(), names.BILL)
        unused = filter(guess.is_free, profile.amounts)
        sentence = "no column of present bills was found, so homes pay no yearly tax today"
        if others := [column.name for column in roll_amounts.might_be_bills(unused, value)]:
            advice = f"{some_of(others)} may hold them, or a rate for a formula under `columns`"
            guess.doubt(role, f"{sentence}; {advice}.")
        else:
            guess.hints.append(f"{role}: COLUMN # {sentence}")
            guess.evidence[role.replace("tax", "value")].append("no column of bills was found")
    return bill


def _stated_for_rows(stated: Stated) -> Stated:
    """With `homes`, the rows are buildings, whose value and bill are totals."""
    if not stated.first("homes", "total_value", "total_tax"):
        return stated.renamed("value")
    roles = {MAIN: "total_value", "value": "total_value", "tax": "total_tax"}
    return Stated({roles.get(role, role): names for role, names in stated.columns.items()})


def _fill_rows(guess: Guess, profile: Profile) -> None:
    stated = guess.stated
    survey.take_known_columns(guess, profile, ["value", "income", "weight"])
    guess.take_stated(profile, "total_value", "tax", "total_tax", "homes")
    value_role = "total_value" if stated.first("homes", "total_value", "total_tax") else "value"
    if (value := _take_value(guess, profile, value_role)) is None:
        return
    if value_role == "value":
        _take_weight(guess, profile)
    if "weight" not in guess.taken and guess.is_open("homes") and not stated.first("value", "tax"):
        _take_units(guess, profile, value)
    if "homes" in guess.taken and value_role == "value":
        value_role = "total_value"
        guess.rename("value", value_role)
    elif value_role == "total_value" and "homes" not in guess.taken:
        guess.leave_blank("homes", "the number of homes in each row", profile.amounts[::-1])
    bill = _take_bill(guess, profile, value_role.replace("value", "tax"), value)
    weight = guess.taken.get("weight")
    if weight and weight.is_named(names.HOMES) and value.is_named(r"total|\bsum\b|aggregate"):
        guess.doubt(
            value_role,
            f"'{value.name}' is taken as the value of one home; if it is that of all in its row, "
            "write `homes` and `total_value` in place of `weight` and `value`.",
        )
    guess.choose("income", survey.MEANINGS["income"], survey.household_incomes(profile))
    has_unit = register.stated_unit(value, profile.table.heading)
    if bill and not has_unit and roll_amounts.is_in_thousands(value, bill):
        guess.write("scale", {value_role: 1000}, f"the unit in which {value.name} fits the bills")
        guess.doubt("scale", f"'{value.name}' is taken in thousands; the file does not say so.")
    else:
        register.scale_amounts(guess, value_role, profile.table.heading)
    guess.settle_decimal_mark([value, *filter(None, [bill])])
    _take_id(guess, profile)
    _take_groups(guess, profile)
    is_survey = "income" in guess.taken or survey.known_survey(profile)
    if is_survey and "value" in guess.taken and not has_property_ids(profile):
        survey.select_households(guess, profile)


def _is_table(profile: Profile, stated: Stated) -> bool:
    if stated.first(*LIMIT_ROLES, "sum_over"):
        return True
    as_table = None if stated.first("id") else _table_points(profile, stated)
    if as_table is None:
        return False
    has_signs_of_a_roll = _id_column(profile) is not None or has_bills(profile, stated)
    return not has_signs_of_a_roll or as_table >= (_row_points(profile, stated) or 0)


def guess_stock(profile: Profile, stated: Stated, ask: Ask) -> StockGuess:
    if _is_table(profile, stated):
        guess = StockGuess("a table of homes by band", ask, stated.renamed("total_value"))
        table.fill_or_leave_blank(guess, profile, _TABLE_KEYS)
    else:
        guess = StockGuess(WHAT, ask, _stated_for_rows(stated))
        _fill_rows(guess, profile)
    if re.search(r"modell?ed", profile.file.lower()):
        guess.write("modelled", True, "the file's name says so")
    return guess
