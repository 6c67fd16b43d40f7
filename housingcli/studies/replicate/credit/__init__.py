"""Iacoviello, Nunes and Prestipino, at their parameters."""

from housingcli.studies.replicate.credit.cells import ROW_NAMES, recompute
from housingcli.studies.replicate.credit.claims import CLAIMS
from housingcli.studies.replicate.credit.exhibits import EXHIBITS, further_tables
from housingcli.studies.replicate.credit.runs import Runs
from housingcli.studies.replicate.paper import Paper

PAPER = Paper(
    "credit",
    "Iacoviello, Nunes and Prestipino",
    Runs,
    recompute,
    ROW_NAMES,
    CLAIMS,
    EXHIBITS,
    further_tables,
)
