"""Määttänen and Terviö, on the synthetic Helsinki."""

from housingcli.studies.replicate.assignment.cells import ROW_NAMES, recompute
from housingcli.studies.replicate.assignment.claims import CLAIMS
from housingcli.studies.replicate.assignment.exhibits import EXHIBITS
from housingcli.studies.replicate.assignment.runs import Runs
from housingcli.studies.replicate.paper import Paper

PAPER = Paper(
    "assignment",
    "Määttänen and Terviö",
    Runs,
    recompute,
    ROW_NAMES,
    CLAIMS,
    EXHIBITS,
    synthetic=(
        "The data for Helsinki are SYNTHETIC and fitted to the paper, so agreement is not "
        "independent."
    ),
)
