"""The spec of the costing model."""

from collections.abc import Sequence
from itertools import pairwise
from typing import ClassVar, Self

import numpy as np
from pydantic import field_validator, model_validator

from housingcli.data.request import DataRequest
from housingcli.data.sales.request import SalesFile
from housingcli.data.sample import Sample
from housingcli.data.stock.request import StockFile
from housingcli.data.stock.sample import StockSample
from housingcli.errors import InputError, suggest
from housingcli.law.charges import YearlyStatute
from housingcli.law.schedule import scaled_law
from housingcli.models.costing.spec import checks, levy_checks, stock_checks
from housingcli.models.costing.spec.calendar import Calendar as Calendar
from housingcli.models.costing.spec.homes import Homes, TurnoverByGroup
from housingcli.models.costing.spec.parameters import Borrowed, Parameters
from housingcli.models.costing.spec.sales import Base, Policy, SalesLaw, Segment
from housingcli.models.costing.spec.variants import costing_variants, stock_variants
from housingcli.parsing.fields import Block, Flag, Number, setting
from housingcli.spec.base import Reform, Spec
from housingcli.spec.unit_checks import value_to_income_warnings
from housingcli.spec.variants import Variant


class Calibration(Block):
    anchor: Flag | None = setting(
        None,
        "Whether to scale the tax due in law to actual receipts. By default true if receipts are "
        "given.",
    )
    receipts: Number | None = setting(
        None, "Total receipts, for data that have none by band.", "currency a year", gt=0
    )
    sales_law: SalesLaw | None = setting(
        None, "The law under which the sales in `data` took place, if it is not `policy`."
    )


class Tables(Block):
    bands: list[Number] = setting(
        list, "Limits between the bands shown. By default the data's.", "currency", max_length=100
    )
    prices: list[Number] = setting(
        list, "Prices of the example purchases.", "currency", max_length=30
    )
    margin: Number = setting(
        100.0,
        "With a stock: the gain or loss above which a home counts as a clear winner or loser.",
        "currency a year",
        ge=0,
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
    balances: ClassVar[tuple[str, ...]] = ("transaction_tax", "property_tax")
    timing_keys: ClassVar[tuple[str, ...]] = ("credit", "at_next_sale")
    has_path: ClassVar[bool] = True
    taxes_both_sides: ClassVar[bool] = True
    has_band_rates: ClassVar[bool] = True
    anchors_to_receipts: ClassVar[bool] = True
    has_levies: ClassVar[bool] = True

    data: SalesFile | None = setting(None, "The file of sales.")
    base: Base | None = setting(None, "The sales stated outright, in place of `data`.")
    parameters: Parameters = setting(Parameters, "How sales and prices respond.")
    policy: Policy = setting(Policy, "The law under which the sales took place.")
    calibration: Calibration = setting(
        Calibration, "How the tax due in law is scaled (anchored) to actual receipts."
    )
    calendar: Calendar = setting(Calendar, "Dates and growth for `--path`.")
    tables: Tables = setting(Tables, "The rows of the tables.")
    solver: Solver = setting(Solver, "Empty: this model's solver has no settings.")
    stock: StockFile | None = setting(None, "The file of homes, for a yearly tax on them.")
    homes: Homes | None = setting(None, "The homes stated outright, in place of `stock`.")

    @model_validator(mode="after")
    def _solvable(self) -> Self:
        if (self.data and self.base) or not (self.has_sales or self.has_stock):
            raise InputError("give either `data` or `base`, or a `stock` of homes", "data")
        if self.has_stock:
            self._check_stock()
        else:
            stock_checks.check_no_yearly_tax(self.policy, self.parameters, self.calendar)
        if self.has_stock and self.has_segments:
            key = "data.segment" if self.data else "base.segments"
            raise InputError("separate markets cannot be matched to a stock of homes.", key)
        if not (self.data and self.data.segment):
            self._check_segments(list(self.base.segments) if self.base else [])
        if self.calibration.anchor and not self.has_receipts:
            raise InputError("needs data.receipts or calibration.receipts", "calibration.anchor")
        if self.base is not None:
            checks.check_kinds(self.policy, self.parameters, self.base.kinds)
            stated, sales_law = self.base.law, self.calibration.sales_law
            if stated is not None and sales_law is not None and stated != sales_law:
                reason = "differs from base.law, which is also the law of the sales. Keep only one"
                raise InputError(reason, "calibration.sales_law")
        return self

    def _check_stock(self) -> None:
        if self.stock and self.homes:
            raise InputError("give either `stock` or `homes`", "stock")
        stock = self.stock or self.stated_homes
        stock_checks.check_yearly_tax(self.policy, stock, self.taxed_column)
        levy_checks.check_names(self.policy.property_tax, stock)
        if stock.frozen:
            stock_checks.check_frozen(self.policy, self.parameters, self.has_sales)
        if self.homes is not None:
            levy_checks.check_growth(self.calendar.growth, [*self.homes.bases, *self.homes.groups])
        stock_checks.check_turnover(self.policy, self.parameters, stock, self.has_sales)
        if not self.has_sales:
            stock_checks.check_one_kind_of_buyer(self.policy, self.parameters)
            for key in ("receipts", "sales_law"):
                if getattr(self.calibration, key):
                    raise InputError("needs sales, under `data`", f"calibration.{key}")

    def _check_segments(self, in_data: Sequence[str]) -> None:
        laws = {
            "policy": self.policy,
            "calibration.sales_law": self.calibration.sales_law,
            "base.law": self.base.law if self.base else None,
            "homes.law": self.homes.law if self.homes else None,
        }
        for key, law in laws.items():
            if law is not None:
                checks.check_segments(law, key, in_data)

    @property
    def has_segments(self) -> bool:
        return bool((self.data and self.data.segment) or (self.base and self.base.segments))

    def by_segment(self) -> dict[Segment, Self]:
        """Divide a complete spec into one for each separate market, with its own sales and law."""
        base = self.stated_base
        if not base.segments:
            return {None: self}
        return {
            name: self.model_copy(
                update={"base": base.in_segment(name), "policy": self.policy.in_segment(name)}
            )
            for name in base.segments
        }

    @property
    def has_sales(self) -> bool:
        return self.data is not None or self.base is not None

    @property
    def has_stock(self) -> bool:
        return self.stock is not None or self.homes is not None

    @property
    def stated_homes(self) -> Homes:
        assert self.homes is not None
        return self.homes

    @property
    def taxed_column(self) -> str | None:
        """The column on which the yearly tax falls, or None if it falls on value."""
        return self.policy.property_tax_base or (self.stock or self.stated_homes).base

    def yearly_statute(self, policy: Policy) -> YearlyStatute:
        """A policy's yearly tax, as it falls on this spec's stock."""
        base = policy.property_tax_base or (self.stock or self.stated_homes).base
        return YearlyStatute(policy.property_tax, base, policy.keep_present_tax)

    @property
    def origin(self) -> Policy:
        """The policy under which the homes have their values, present bills and turnover."""
        law = self.stated_homes.law
        return self.policy if law is None else law.completed_by(self.policy)

    @property
    def is_modelled(self) -> bool:
        return self.has_stock and (self.stock or self.stated_homes).modelled

    @property
    def has_receipts(self) -> bool:
        stated = self.base and any(band.receipts is not None for band in self.base.all_bands)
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

    def data_requests(self) -> list[DataRequest]:
        """The stock is read with every column that the spec names, so that the complete spec
        serves all its reforms."""
        if self.stock is None:
            return super().data_requests()
        reforms, turnover = self.reforms.values(), self.parameters.turnover
        groups = [reform.balance_within for reform in reforms]
        groups += [turnover.by] if isinstance(turnover, TurnoverByGroup) else []
        policies = [side.policy for reform in reforms for side in (reform.baseline, reform)]
        bases = [self.policy.property_tax_base, *(p.get("property_tax_base") for p in policies)]
        named = ([str(name) for name in names if name] for names in (groups, bases))
        statutes = levy_checks.statutes_with_formulas(self.policy, reforms, self.stock.base)
        return [self.stock.request(next(named), next(named), statutes), *super().data_requests()]

    def sides_of(self, name: str) -> tuple[Self, Self]:
        baseline, reformed = super().sides_of(name)
        reform = self.reforms[name]
        try:
            if reform.balance == "property_tax":
                levy_checks.check_balancing_levy(reform, reformed.yearly_statute(reformed.policy))
            else:
                levy_checks.check_balancing_duty(reform, reformed.policy)
        except InputError as error:
            raise InputError(str(error), f"reforms.{name}.{error.key}") from None
        return baseline, reformed

    def check_reform(self, reform: Reform) -> None:
        stock_checks.check_reform(reform, self.has_stock)
        column = reform.balance_within
        if self.homes and column is not None and column not in self.homes.groups:
            hint = suggest(column, self.homes.groups, "groups in `homes`")
            raise InputError(f"found '{column}'. {hint}", "balance_within")

    def unit_warnings(self, sample: Sample | None) -> list[str]:
        if not isinstance(sample, StockSample) or "income" not in sample.columns:
            return []
        found = value_to_income_warnings(sample.columns["value"], sample.columns["income"], True)
        return [warning.replace("data.scale", "stock.scale") for warning in found]

    def check_against(self, sample: Sample) -> None:
        turnover = self.parameters.turnover
        if isinstance(sample, StockSample):
            levy_checks.check_growth(self.calendar.growth, sample.column_names)
        if isinstance(sample, StockSample) and isinstance(turnover, TurnoverByGroup):
            stock_checks.turnover_column(turnover, {k: g.names for k, g in sample.groups.items()})
        if "data" in sample.parts:
            self._check_against_sales(sample.parts["data"])

    def check_reforms_against(self, sample: Sample) -> None:
        for name in self.reforms:
            baseline, reform = self.sides_of(name)
            checks.check_segments(
                baseline.policy, f"reforms.{name}.baseline.policy", sample.segments
            )
            checks.check_segments(reform.policy, f"reforms.{name}.policy", sample.segments)

    def _check_against_sales(self, sample: Sample) -> None:
        checks.check_kinds(self.policy, self.parameters, sample.buyers)
        self._check_segments(sample.segments)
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
        variants = costing_variants(self.parameters, self.is_anchored) if self.has_sales else []
        if not self.has_stock:
            return variants
        stock = self.stock or self.stated_homes
        if stock.frozen:  # With no duty and no capitalisation, nothing that is assumed matters.
            return []
        groups = stock.shown_groups if isinstance(stock, Homes) else stock.groups
        moves_by = list(groups) if stock.years_at_address else []
        own = stock_variants(self.parameters, self.has_sales, moves_by)
        return own + [variant for variant in variants if variant.choice != "re-timing"]

    def with_scale(self, scale: float, levy: str | None = None) -> Self:
        try:
            law, *own = (scaled_law(law, scale, levy) for law in self.policy.laws)
            buyers = dict(zip(self.policy.buyers, own, strict=True))
            return self.changed(policy={"transaction_tax": law, "buyers": buyers})
        except InputError as error:
            raise InputError(f"--scale {scale:g}: {error}") from None


SPEC = CostingSpec
