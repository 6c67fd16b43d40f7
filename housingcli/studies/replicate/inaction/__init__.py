"""Wigt, Romijn and van Dijk, at each of their costs of a move."""

from housingcli.studies.replicate.inaction.cells import ROW_NAMES, recompute
from housingcli.studies.replicate.inaction.claims import CLAIMS
from housingcli.studies.replicate.inaction.exhibits import EXHIBITS, further_tables
from housingcli.studies.replicate.inaction.runs import Runs
from housingcli.studies.replicate.paper import Paper

PAPER = Paper(
    "inaction",
    "Wigt, Romijn and van Dijk",
    Runs,
    recompute,
    ROW_NAMES,
    CLAIMS,
    EXHIBITS,
    further_tables,
)
