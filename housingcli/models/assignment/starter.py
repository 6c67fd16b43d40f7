"""The commented spec that `housing init` writes for a household survey."""

import json
from collections.abc import Mapping

from housingcli.data.guessing.survey import AMOUNTS, SurveyGuess

_TEMPLATE = """\
# Check each guess against the survey's codebook, then run: housing check {spec_file}
format: 1
model: assignment
name: {name}
# currency: EUR                  # a label for amounts; tax presets check it
assumptions:                     # shown with every result; edit them as you replace the values
  - a 2% tax, other costs of 4% and a trade share of 33% are placeholders, not local facts.
{doubts}
data:
{data}
  # scale: {{income: 12}}          # if incomes are monthly, or amounts in thousands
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
    "imputation": "stacked imputations",
    "cluster": "household id, which repeats: --bootstrap draws its rows together",
    "household": "household id, which repeats: one row of each is kept",
}
READS = (SurveyGuess,)


def _quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _comment(text: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def starter_spec(spec_file: str, name: str, file: Mapping[str, str], guess: SurveyGuess) -> str:
    columns = guess.columns
    lines = [(f"# {_comment(remark)}", "") for remark in guess.remarks]
    lines += [(f"{key}: {_quoted(value)}", "") for key, value in file.items()]
    for role, meaning in _MEANINGS.items():
        if role in guess.weak:
            meaning = _comment(f"CHECK: a weak guess, {guess.reasons[role]}")
        if role in columns:
            lines.append((f"{role}: {_quoted(columns[role])}", meaning))
        elif role in AMOUNTS:
            lines.append((f"# {role}: COLUMN", meaning))
    if guess.owner_codes:
        selection = f"where: {_quoted({columns['tenure']: guess.owner_codes})}"
        lines.append((selection, "owners: the codes that come with a value"))
    else:
        lines.append(("# where: {COLUMN: [1, 2]}", "owners in one housing market"))
    codes = f"missing: {_quoted(guess.missing)}" if guess.missing else "# missing: [-9, 9999999]"
    lines.append((codes, 'codes that mean "no answer"'))
    data = "\n".join(f"  {line:30} # {remark}" if remark else f"  {line}" for line, remark in lines)
    weak = " and ".join(role for role in AMOUNTS if role in guess.weak)
    doubts = f"  - the choice of column for {weak} is an unchecked guess.\n" if weak else ""
    return _TEMPLATE.format(
        spec_file=_quoted(spec_file), name=_quoted(name), data=data, doubts=doubts
    )


def starter_summary(target: str, guess: SurveyGuess) -> str:
    columns = guess.columns
    lines = [f"Wrote {target}. It guesses:"]
    lines += [
        f"  {role}: {columns[role]} ({guess.reasons[role]})"
        for role in _MEANINGS
        if role in columns
    ]
    lines += ["  weight: none found, so all rows count alike"] if "weight" not in columns else []
    if guess.owner_codes:
        lines.append(f"  owners: {columns['tenure']} in {guess.owner_codes}")
    else:
        lines.append("  owners: every row with a value above zero")
    lines += [f"  no answer: {name} in {codes}" for name, codes in guess.missing.items()]
    advice = "The tax, other costs and trade share in it are placeholders. Edit them, then run:"
    return "\n".join([*lines, *guess.remarks, advice, f"  housing check {target}"])
