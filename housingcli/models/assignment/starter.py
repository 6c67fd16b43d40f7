"""The commented spec that `housing init` writes for a household survey."""

from collections.abc import Mapping

import numpy as np

from housingcli.data.guessing.evidence import Guess, SurveyGuess
from housingcli.data.guessing.writing import (
    as_yaml,
    assumption_lines,
    section_lines,
    unconfirmed_lines,
)
from housingcli.data.sample import Sample
from housingcli.results import wording
from housingcli.spec.base import Spec

READS = (SurveyGuess,)
_TEMPLATE = """\
# Check each guess against the survey's codebook, then run: housing check {spec_file}
format: 1
model: assignment
name: {name}
{currency:32} # a label for amounts; tax presets check it
{unconfirmed}assumptions:                     # shown with every result; remove each once settled
{assumptions}

data:                            # the home's market value, and yearly income, best after tax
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
_PLACEHOLDERS = (
    "a 2% tax, other costs of 4% and a trade share of 33% are placeholders, not local facts.",
    "an elasticity of 1 and a period of 10 years are placeholders too.",
)


def starter_spec(spec_file: str, name: str, file: Mapping[str, str], guess: Guess) -> str:
    return _TEMPLATE.format(
        spec_file=as_yaml(spec_file),
        name=as_yaml(name),
        currency=f"currency: {guess.currency}" if guess.currency else "# currency: EUR",
        unconfirmed=unconfirmed_lines("data", "assignment", file, guess),
        assumptions=assumption_lines(_PLACEHOLDERS, guess),
        data=section_lines(file, guess),
    )


def starter_outcome(spec: Spec, sample: Sample) -> str:
    value, income = (
        wording.amount(np.average(sample.columns[role], weights=sample.weights), spec.currency)
        for role in ("value", "income")
    )
    owners = sample.report.rows_used // sample.report.imputations
    return f"{owners:,} owners, with a mean home of {value} and a mean income of {income}"
