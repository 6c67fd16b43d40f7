"""Cho, Li and Uren, on their own specification and on the one for advice."""

from housingcli.studies.replicate.lifecycle.cells import ROW_NAMES, recompute
from housingcli.studies.replicate.lifecycle.claims import CLAIMS
from housingcli.studies.replicate.lifecycle.exhibits import EXHIBITS
from housingcli.studies.replicate.lifecycle.runs import FOR_ADVICE, Runs
from housingcli.studies.replicate.paper import Paper

PAPER = Paper(
    "lifecycle",
    "Cho, Li and Uren",
    Runs,
    recompute,
    ROW_NAMES,
    CLAIMS,
    EXHIBITS,
    corroborating_example=FOR_ADVICE,
)
