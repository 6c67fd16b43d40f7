"""Eerola and Määttänen, at their printed parameters."""

from housingcli.studies.replicate.paper import Paper
from housingcli.studies.replicate.search.cells import ROW_NAMES, recompute
from housingcli.studies.replicate.search.claims import CLAIMS
from housingcli.studies.replicate.search.exhibits import EXHIBITS
from housingcli.studies.replicate.search.runs import Runs

PAPER = Paper("search", "Eerola and Määttänen", Runs, recompute, ROW_NAMES, CLAIMS, EXHIBITS)
