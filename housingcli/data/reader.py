"""A survey, or a short table of numbers, as a sample."""

from dataclasses import replace

import numpy as np
import polars as pl

from housingcli.data.cleaning.cleaner import RowRequest, read_rows
from housingcli.data.request import MONEY, DataRequest, Files
from housingcli.data.sample import Sample
from housingcli.errors import InputError


def _row_request(request: DataRequest) -> RowRequest:
    amounts = {
        role: replace(wanted, is_money=role in MONEY) for role, wanted in request.columns.items()
    }
    return RowRequest(
        request.options,
        amounts,
        in_blocks=False,
        may_repeat=not request.is_one_row_a_household,
        needs_every_row=not request.is_survey,
        cluster_key=request.cluster_key,
    )


def _read(files: Files, request: DataRequest) -> Sample:
    clean = read_rows(files, _row_request(request))
    report = clean.report
    if request.row_limit is not None and report.rows_used > request.row_limit:
        raise InputError(
            f"{report.file} has more than {request.row_limit:,} rows, the limit. If it is a "
            "survey, name it under data.file."
        )
    arrays = {role: clean.amounts[role] for role in request.columns}
    arrays["_weight"] = clean.amounts.get("weight", np.ones(report.rows_used))
    frame = pl.DataFrame(arrays, nan_to_null=True)
    if "cluster" in clean.groups:
        frame = frame.with_columns(_cluster=clean.groups["cluster"].codes.astype(np.int64))
    if request.is_survey:
        frame = frame.sort(frame.columns)
    if request.is_survey and not request.options.weight:
        note = "No weight column is named: all rows count alike."
        report = replace(report, notes=(*report.notes, note))
    arrays = {name: frame[name].to_numpy(writable=True) for name in arrays}
    columns = {role: arrays[role] for role in request.columns}
    clusters = frame["_cluster"].to_numpy(writable=True) if "cluster" in clean.groups else None
    return Sample(columns, arrays["_weight"], report, clusters)


def read_sample(files: Files, request: DataRequest) -> Sample:
    try:
        return _read(files, request)
    except InputError as error:
        raise InputError(str(error), error.key or f"data.{request.path_key}") from error
