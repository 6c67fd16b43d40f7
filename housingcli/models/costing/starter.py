"""The commented spec that `housing init` writes for a file of sales."""

import json
from collections.abc import Mapping

from housingcli.data.guessing.sales import SalesGuess

READS = (SalesGuess,)
_TEMPLATE = """\
# Check each guess against the file's notes, then run: housing check {spec_file}
format: 1
model: costing
name: {name}
{currency:32} # a label for amounts; tax presets check it
assumptions:                     # shown with every result; edit them as you replace the values
  - the 2% tax is a placeholder, and the responses of sales and prices are not local estimates.

data:
{data}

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
_UNANCHORED = """
calibration:
  anchor: false                  # set to true once `policy` is the real law, to match receipts
"""


def _line(key: str, value: object) -> str:
    return f"{key}: {json.dumps(value, ensure_ascii=False)}"


def starter_spec(spec_file: str, name: str, file: Mapping[str, str], guess: SalesGuess) -> str:
    keys, hints, currency = {**file, **guess.keys}, guess.hints, guess.currency
    lines = [*(_line(key, value) for key, value in keys.items()), *(f"# {hint}" for hint in hints)]
    return _TEMPLATE.format(
        spec_file=json.dumps(spec_file, ensure_ascii=False),
        name=json.dumps(name, ensure_ascii=False),
        currency=f"currency: {currency}" if currency else "# currency: EUR",
        data="\n".join(f"  {line}" for line in lines),
        calibration=_UNANCHORED * ("receipts" in keys),
    )


def starter_summary(target: str, guess: SalesGuess) -> str:
    what, keys = guess.what, guess.keys
    placeholders = (
        "The tax, the responses and total_sales"
        if "total_sales" in keys
        else "The tax and the responses"
    )
    return "\n".join(
        [
            f"Wrote {target}, for the costing model. The file looks like {what}:",
            *(f"  {_line(key, value)}" for key, value in keys.items()),
            f"{placeholders} in it are placeholders. Edit them, then run:",
            f"  housing check {target}",
        ]
    )
