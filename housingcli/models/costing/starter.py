"""The commented spec that `housing init` writes for a file of sales or of homes."""

from collections.abc import Mapping

import numpy as np

from housingcli.data.guessing.evidence import Guess, SalesGuess, StockGuess
from housingcli.data.guessing.writing import (
    as_yaml,
    assumption_lines,
    section_lines,
    unconfirmed_lines,
)
from housingcli.data.sample import Sample
from housingcli.data.stock.sample import StockSample
from housingcli.models.costing.calibration.completion import bands_of
from housingcli.results import wording
from housingcli.spec.base import Spec

READS = (SalesGuess, StockGuess)
_START = """\
# Check each guess against the file's notes, then run: housing check {spec_file}
format: 1
model: costing
name: {name}
{currency:32} # a label for amounts; tax presets check it
{unconfirmed}assumptions:                     # shown with every result; remove each once settled
{assumptions}

"""
_SALES = """\
data:
{data}
  # expect: {{count: 10000, value: 3e9}}    # a year's official totals, to check the file against

parameters:                      # falls in %, for each point on the average rate of tax
  sales_response: 6              # HMRC assumes 5 to 7
  price_response: 2              # studies find about 1 to 3

policy:
  transaction_tax: 2%            # in force when the sales took place; see `housing schedules`
{calibration}
reforms:
  one-point:
    description: one more point of tax on every sale
    policy: {{transaction_tax: 3%}}
"""
_STOCK = """\
stock:
{data}
  # expect: {{count: 100000, value: 3e10, tax: 4e8}}    # official totals, to check the file against

parameters:
  turnover: 4%                   # sales per home and year; or name a file of sales under `data`
  sales_response: 6              # the fall in sales, in %, for each point of duty

policy:
  transaction_tax: 2%            # the duty on sales today; see `housing schedules`

reforms:
  replace-duty:
    description: replace the duty on sales by a flat yearly tax, at equal revenue
    policy: {{transaction_tax: 0}}
    balance: property_tax
{further_reforms}"""
_REPLACE_BOTH = """\
  replace-both:
    description: replace the duty and the present bill by a flat yearly tax, at equal revenue
    policy: {transaction_tax: 0, keep_present_tax: false}
    balance: property_tax
"""
_UNANCHORED = """
calibration:
  anchor: false                  # set to true once `policy` is the real law, to match receipts
"""
_SALES_PLACEHOLDERS = (
    "the 2% tax is a placeholder, and the responses of sales and prices are not local estimates."
)
_STOCK_PLACEHOLDERS = (
    "the 2% tax on sales, the turnover of 4% a year and the response of sales are placeholders."
)


def starter_spec(spec_file: str, name: str, file: Mapping[str, str], guess: Guess) -> str:
    is_stock = isinstance(guess, StockGuess)
    placeholders = _STOCK_PLACEHOLDERS if is_stock else _SALES_PLACEHOLDERS
    return (_START + (_STOCK if is_stock else _SALES)).format(
        spec_file=as_yaml(spec_file),
        name=as_yaml(name),
        currency=f"currency: {guess.currency}" if guess.currency else "# currency: EUR",
        unconfirmed=unconfirmed_lines("stock" if is_stock else "data", "costing", file, guess),
        assumptions=assumption_lines([placeholders], guess),
        data=section_lines(file, guess),
        calibration=_UNANCHORED if "receipts" in guess.keys else "",
        further_reforms=_REPLACE_BOTH if guess.keys.keys() & {"tax", "total_tax"} else "",
    )


def _stock_outcome(spec: Spec, sample: Sample) -> str:
    text = f"{sample.weights.sum():,.0f} homes"
    for role, words in (("value", ", at a mean value of"), ("tax", ", with a mean yearly bill of")):
        if role in sample.columns and not np.isnan(sample.columns[role]).any():
            mean = np.average(sample.columns[role], weights=sample.weights)
            text += f"{words} {wording.amount(mean, spec.currency)}"
    return text


def starter_outcome(spec: Spec, sample: Sample) -> str:
    if isinstance(sample, StockSample):
        return _stock_outcome(spec, sample)
    about = ""
    if "price" in sample.columns:
        mean = np.average(sample.columns["price"], weights=sample.weights)
    else:
        bands = bands_of(sample)
        mean = np.average([band.mean_price or 0 for band in bands], weights=sample.weights)
        about = "about " if any(band.is_guessed for band in bands) else ""
    sales = sample.weights.sum()
    text = (
        f"{f'{sales:,.0f}' if sales >= 10 else wording.number(sales)} sales a year, at a mean "
        f"price of {about}{wording.amount(mean, spec.currency)}"
    )
    if sample.first_sale and sample.last_sale:
        text += f", between {sample.first_sale} and {sample.last_sale}"
    return text
