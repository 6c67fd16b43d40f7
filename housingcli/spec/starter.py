"""The commented spec that `housing init` writes."""

import json
from collections.abc import Mapping, Sequence

_TEMPLATE = """\
# Check each guess against the survey's codebook, then run: housing check {spec_file}
format: 1
model: assignment
name: {name}
# currency: EUR                  # a label for amounts; tax presets check it
assumptions:                     # shown with every result; edit them as you replace the values
  - a 2% tax, other costs of 4% and a trade share of 33% are placeholders, not local facts.

data:
{data}
  # missing: [-9, 9999999]       # codes that mean "no answer"
  # decimal: ","                 # if numbers such as 1.234 are ambiguous

parameters:
  elasticity: 1                  # between housing and other goods, 0.2 to 2
  other_costs: 4%                # agents, lawyers and removal, as a share of the value
  years: 10                      # the period: make it the owners' mean stay, as the paper does.
                                 # It largely sets the answer; `housing robustness` shows how far
  # households: weights          # for totals: the sum of the weights, or a number

policy:
  transaction_tax: 2%            # in force at the time of the survey; see `housing schedules`

calibration:
  targets:
    trade_share: 33%             # owners who move within the area in that period; or mean_stay

reforms:
  property-tax:
    description: replace the transaction tax by a property tax
    policy: {{transaction_tax: 0}}
    balance: property_tax
"""
_MEANINGS = {
    "value": "market value of the home",
    "income": "yearly household income, best after tax",
    "weight": "household weight",
    "debt": "debt, whose interest is deducted from income",
}


def _quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def starter_spec(
    spec_file: str,
    name: str,
    file: Mapping[str, str],
    columns: Mapping[str, str],
    owner_codes: Sequence[int | str],
) -> str:
    lines = [(f"{key}: {_quoted(value)}", "") for key, value in file.items()]
    for role, meaning in _MEANINGS.items():
        found = role in columns
        lines.append(
            (f"{role}: {_quoted(columns[role])}" if found else f"# {role}: COLUMN", meaning)
        )
    if owner_codes:
        selection = f"where: {_quoted({columns['tenure']: owner_codes})}"
        lines.append((selection, "owners: the codes that come with a value"))
    else:
        lines.append(("# where: {COLUMN: [1, 2]}", "owners in one housing market"))
    if "imputation" in columns:
        lines.append((f"imputation: {_quoted(columns['imputation'])}", "stacked imputations"))
        if "id" in columns:
            lines.append((f"cluster: {_quoted(columns['id'])}", "household id, for --bootstrap"))
    data = "\n".join(f"  {line:30} # {remark}" if remark else f"  {line}" for line, remark in lines)
    return _TEMPLATE.format(spec_file=_quoted(spec_file), name=_quoted(name), data=data)
