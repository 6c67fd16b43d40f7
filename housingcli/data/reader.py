"""From a file to a sample."""

import hashlib
from pathlib import Path

import numpy as np
import polars as pl

from housingcli.data.sample import DataReport, Sample
from housingcli.errors import InputError, suggest
from housingcli.spec.data import DataRequest


def read_sample(path: Path, request: DataRequest) -> Sample:
    if not path.is_file():
        raise InputError(f"there is no file {path}.", f"data.{request.path_key}")
    frame = pl.read_csv(path, infer_schema=False)

    def numbers(name: str, key: str) -> np.ndarray:
        if name not in frame.columns:
            hint = suggest(name, frame.columns, "columns")
            raise InputError(f"{path.name} has no column '{name}'. {hint}", f"data.{key}")
        return frame[name].cast(pl.Float64).to_numpy()

    options = request.options
    columns = {role: numbers(wanted.name, role) for role, wanted in request.columns.items()}
    weights = numbers(options.weight, "weight") if options.weight else np.ones(frame.height)
    tests = {
        f"outside the selection on {name}": np.isin(numbers(name, "where"), np.array(codes))
        for name, codes in options.where.items()
    }
    tests["with no weight"] = weights > 0
    for role, wanted in request.columns.items():
        if not wanted.optional:
            lowest = 0 if wanted.positive else -np.inf
            tests[f"with no {wanted.name}"] = columns[role] > lowest
    kept, dropped = np.ones(frame.height, dtype=bool), {}
    for reason, passed in tests.items():
        if count := int((kept & ~passed).sum()):
            dropped[reason] = count
        kept &= passed
    rows = np.flatnonzero(kept)
    if request.is_survey:
        rows = rows[np.lexsort([values[rows] for values in (weights, *columns.values())])]
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    report = DataReport(path.name, digest, frame.height, rows.size, dropped)
    return Sample({role: values[rows] for role, values in columns.items()}, weights[rows], report)
