"""Signs that some of a register's rows are no sales, or that its dates are not those of sale."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from housingcli.data.cleaning.codes import shown
from housingcli.data.sales.dates import month_of
from housingcli.data.text.headers import FIRST_COLUMN, Row, tidy

_NAMES = {
    "id": r"\b(id|ref|reference|document|deed|instrument|serial)\b|(sale|trans\w*|deal)(id|no)\b",
    "status": r"status|delet|cancel|annul|storn|\bvoid|해제",
    "month": r"^(sale |sold )?(month|mo|monat|mois|mes|maand)( of sale| sold)?$|^mosold$",
}
_NOT_A_SALE_DATE = re.compile(r"buil[dt]|constr|remod|renov|birth|baujahr|bouwjaar")
_DELETED = r"(?i)^(deleted?|cancell?ed|void(ed)?|annulled|annulée?|storniert)$"
_MOST_OF_A_KIND, _SLIGHT_SHARE = 3, 0.02


def _is_named(kind: str, name: str) -> bool:
    return bool(re.search(_NAMES[kind], tidy(name).replace("_", " ")))


def clue_columns(header: Row, titles: Row) -> dict[str, int]:
    """The columns that may label a total, identify a sale, mark a deletion or hold the month."""
    places = {0, len(header) - 1}
    for kind in _NAMES:
        places.update(
            [n for n, name in enumerate(header) if _is_named(kind, name)][:_MOST_OF_A_KIND]
        )
    named = [place for place in sorted(places) if place == 0 or header[place].strip()]
    return {header[place].strip() or FIRST_COLUMN: place for place in named}


def deletion_marks(columns: Mapping[str, pl.Series]) -> tuple[str, list[str]] | None:
    """A column that marks some records as deleted, and its marks."""
    for name, cells in columns.items():
        values = cells.drop_nulls().unique()
        if values.len() > 10:
            continue
        texts = sorted(map(shown, values))
        marks = [text for text in texts if re.match(_DELETED, text)]
        # Added, changed and deleted are the Land Registry's codes.
        is_status = _is_named("status", name) or name.isdecimal()
        if is_status and {"A", "D"} <= set(texts) <= {"A", "C", "D"}:
            marks = ["D"]
        if re.search(r"delet|cancel|void", tidy(name)):
            marks += [text for text in texts if tidy(text) in ("1", "y", "yes", "true")]
        if marks:
            return name, marks
    return None


def month_column(columns: Mapping[str, pl.Series]) -> str | None:
    """A column that holds the month of each sale."""
    for name, cells in columns.items():
        values = cells.drop_nulls().unique().head(40)
        if _is_named("month", name) and values.len() and all(month_of(shown(x)) for x in values):
            return name
    return None


def is_other_date(name: str) -> bool:
    """Whether a column's name is that of another date than the sale's, such as the year built."""
    return bool(_NOT_A_SALE_DATE.search(tidy(name)))


def nominal_limit(prices: pl.Series) -> float | None:
    """A round price up to which many sales are under a hundredth of the middle price."""
    step = max(prices.len() // 10_000, 1)
    bound = prices.gather_every(step).quantile(0.75) or 0.0  # Half of all prices may be nominal.
    nominal = prices.filter(prices < bound / 200)
    if nominal.len() < 0.005 * prices.len() or nominal.is_empty():
        return None
    highest = float(nominal.to_numpy().max())
    return float(min(10 ** math.ceil(math.log10(highest)), float(f"{1.05 * highest:.2g}")))


@dataclass(frozen=True)
class Repeats:
    """The rows that repeat another's date and price, and those that would by chance."""

    count: int
    by_chance: int
    share: float
    """Of the value of all rows."""
    share_by_chance: float
    is_clear: bool
    """Whether chance cannot explain their number."""

    @property
    def matter(self) -> bool:
        return self.is_clear and self.share - self.share_by_chance > _SLIGHT_SHARE


def _repeated_prices(sales: pl.DataFrame) -> pl.Series:
    return sales["price"].filter(~sales.hash_rows().is_first_distinct())


def price_repeats(
    prices: pl.Series, days: pl.Series | None, place: pl.Series | None = None
) -> Repeats | None:
    """Measure the rows that repeat a date and price, and a `place` too if that is given.

    Chance is what happens when the dates are shuffled within each year. With no dates, a repeat
    is a row with the price of the row above, and the prices are shuffled; sorted prices then tell
    nothing, and give None.
    """
    sales = pl.DataFrame({"price": prices, **({} if place is None else {"place": place.hash()})})
    if days is None:
        steps = prices.diff().drop_nulls()
        rises, falls = int((steps > 0).sum()), int((steps < 0).sum())
        if max(rises, falls) >= 0.9 * (rises + falls):
            return None
        moved = sales.sort("price").with_columns(pl.col("price").shuffle(seed=0))
        seen, chance = (
            frame["price"].filter(frame.hash_rows() == frame.hash_rows().shift())
            for frame in (sales, moved)
        )
    else:
        sales = sales.with_columns(day=days).drop_nulls().sort("day", *sales.columns)
        year = (pl.col("day") / 365.2425).floor()
        moved = sales.with_columns(pl.col("day").shuffle(seed=0).over(year))
        seen, chance = map(_repeated_prices, (sales, moved))
    dear = prices.quantile(0.9) or 0.0  # Chance repeats are rare among the dearest sales.
    counts = [(seen.len(), chance.len()), (int((seen > dear).sum()), int((chance > dear).sum()))]
    is_clear = any(count - expected > 5 * math.sqrt(expected) + 3 for count, expected in counts)
    total = float(prices.sum())
    # A few rows at the price of a whole block are too few to count, but they show in value.
    is_clear |= days is not None and float(seen.filter(seen > 5 * dear).sum()) > (
        _SLIGHT_SHARE * total + 3 * float(chance.filter(chance > 5 * dear).sum())
    )
    share = float(seen.sum()) / total
    return Repeats(seen.len(), chance.len(), share, float(chance.sum()) / total, is_clear)


def sale_id_column(columns: Mapping[str, pl.Series], prices: pl.Series) -> str | None:
    """A column of ids that repeat, each always with the same price."""
    for name, cells in columns.items():
        ids = cells.n_unique()
        is_id = not cells.has_nulls() and prices.n_unique() <= ids < cells.len()
        if is_id and pl.DataFrame({"id": cells, "price": prices}).n_unique() == ids:
            return name
    return None
