"""The figures and the table of Eerola and Määttänen."""

from housingcli.studies.replicate.exhibits import Exhibit, figure, figure_of
from housingcli.studies.replicate.search.runs import Runs

EXHIBITS: list[Exhibit[Runs]] = [
    figure("1", "saving by wealth", lambda runs: figure_of(runs.baseline, "saving")),
    figure(
        "2",
        "the price by the seller's and the buyer's wealth",
        lambda runs: figure_of(runs.baseline, "bargains"),
    ),
    figure(
        "3",
        "the distribution of financial wealth",
        lambda runs: figure_of(runs.baseline, "wealth"),
    ),
    figure("4", "the distribution of prices", lambda runs: figure_of(runs.baseline, "prices")),
    Exhibit("Table", "1", "changes from the benchmark economy"),
]
