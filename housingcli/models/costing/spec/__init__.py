"""The spec of the costing model."""

import re
from itertools import pairwise
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import BeforeValidator, field_validator, model_validator

from housingcli.data.request import DataRequest
from housingcli.data.sales.request import SalesFile
from housingcli.data.sample import Sample
from housingcli.errors import InputError
from housingcli.law.schedule import scaled_law
from housingcli.models.costing.spec import checks
from housingcli.models.costing.spec.parameters import Borrowed, Parameters
from housingcli.models.costing.spec.sales import Base, Policy
from housingcli.models.costing.spec.variants import costing_variants
from housingcli.parsing.fields import Block, Count, Flag, Number, Rate, Text, setting
from housingcli.spec.base import Spec
from housingcli.spec.variants import Variant


class Calibration(Block):
    anchor: Flag | None = setting(
        None, "Scale the statute to actual receipts. True when they are given."
    )
    receipts: Number | None = setting(
        None, "Total receipts, for data that have none by band.", "currency a year", gt=0
    )


def _month(given: object) -> object:
    if given is not None and not re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])(-01)?", str(given)):
        raise InputError("must be a year and month, such as 2025-11")
    return given and str(given)[:7]


class Calendar(Block):
    start: Annotated[Text | None, BeforeValidator(_month)] = setting(
        None, "The month that opens with the announcement, such as 2025-11."
    )
    fiscal_year_starts: Count = setting(
        1, "With `start`: the first month of the fiscal year.", "1 to 12", ge=1, le=12
    )
    years: Count | None = setting(
        None, "Fiscal years to follow. By default 5, or as many as the timing needs.", ge=1, le=210
    )
    price_growth: Rate = setting(
        0.0, "Growth of all prices. Thresholds stay fixed.", "fraction a year", ge=-0.2, le=0.2
    )
    sales_growth: Rate = setting(0.0, "Growth of sales.", "fraction a year", ge=-0.2, le=0.2)
    since_data: Number = setting(
        0.0, "From the middle of the data to the announcement, for growth.", "years", ge=-50, le=50
    )

    @model_validator(mode="after")
    def _dated(self) -> Self:
        if self.start is None and self.fiscal_year_starts != 1:
            raise InputError("is required with `fiscal_year_starts`", "start")
        return self


class Tables(Block):
    bands: list[Number] = setting(
        list, "Limits between the bands shown. By default the data's.", "currency", max_length=100
    )
    prices: list[Number] = setting(
        list, "Prices of the example purchases.", "currency", max_length=30
    )

    @field_validator("bands", "prices")
    @classmethod
    def _rising(cls, amounts: list[float]) -> list[float]:
        if any(upper <= lower for lower, upper in pairwise([0, *amounts])):
            raise InputError("must be rising amounts above zero")
        return amounts


class Solver(Block):
    """The solver has nothing to tune: it integrates between all thresholds, to about 1e-9."""


class CostingSpec(Spec):
    balances: ClassVar[tuple[str, ...]] = ("transaction_tax",)
    has_path: ClassVar[bool] = True
    taxes_both_sides: ClassVar[bool] = True
    has_band_rates: ClassVar[bool] = True
    anchors_to_receipts: ClassVar[bool] = True

    data: SalesFile | None = setting(None, "The file of sales.")
    base: Base | None = setting(None, "The sales stated outright, in place of `data`.")
    parameters: Parameters = setting(Parameters, "How sales and prices respond.")
    policy: Policy = setting(Policy, "The law under which the sales took place.")
    calibration: Calibration = setting(Calibration, "Anchoring to receipts.")
    calendar: Calendar = setting(Calendar, "Dates and growth for `--path`.")
    tables: Tables = setting(Tables, "The rows of the tables.")
    solver: Solver = setting(Solver, "Empty: this model's solver has no settings.")

    @model_validator(mode="after")
    def _solvable(self) -> Self:
        if (self.data is None) == (self.base is None):
            raise InputError("give either `data` or `base`", "data")
        if self.calibration.anchor and not self.has_receipts:
            raise InputError("needs data.receipts or calibration.receipts", "calibration.anchor")
        if self.base is not None:
            checks.check_kinds(self.policy, self.parameters, self.base.kinds)
        return self

    @property
    def has_receipts(self) -> bool:
        stated = self.base and any(band.receipts is not None for band in self.base.bands)
        return bool(self.calibration.receipts or (self.data and self.data.receipts) or stated)

    @property
    def is_anchored(self) -> bool:
        return self.has_receipts and self.calibration.anchor is not False

    @property
    def stated_base(self) -> Base:
        assert self.base is not None
        return self.base

    def data_request(self) -> DataRequest | None:
        return None if self.data is None else self.data.request()

    def check_against(self, sample: Sample) -> None:
        checks.check_kinds(self.policy, self.parameters, sample.buyers)
        columns = sample.columns
        prices = (
            columns["price"] if "price" in columns else np.fmax(columns["above"], columns["up_to"])
        )
        if sample.weights[prices < checks.LEAST_USUAL_PRICE].sum() > sample.weights.sum() / 2:
            checks.check_unit(self.policy, checks.middle_price(prices, sample.weights))

    def lenders(self) -> dict[str, str]:
        responses = self.parameters.responses.items()
        return {name: given.borrow for name, given in responses if isinstance(given, Borrowed)}

    def buyer_kinds(self) -> None:
        return None

    def variants(self) -> list[Variant]:
        return costing_variants(self.parameters, self.is_anchored)

    def with_scale(self, scale: float) -> Self:
        try:
            law, *own = (scaled_law(law, scale) for law in self.policy.laws)
            buyers = dict(zip(self.policy.buyers, own, strict=True))
            return self.changed(policy={"transaction_tax": law, "buyers": buyers})
        except InputError as error:
            raise InputError(f"--scale {scale:g}: {error}") from None


SPEC = CostingSpec
