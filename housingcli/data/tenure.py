"""A survey's column of time since moving in, as years or as codes for classes."""

from itertools import pairwise
from typing import Self

from pydantic import model_validator

from housingcli.data.request import ColumnName, SurveyFile
from housingcli.errors import InputError
from housingcli.parsing.fields import Number, setting


class SurveyWithTenure(SurveyFile):
    years_at_address: ColumnName | None = setting(
        None, "Column of time since moving in. Blanks are allowed.", "years, or codes"
    )
    tenure_from: list[Number] | None = setting(
        None,
        "If `years_at_address` is in classes: the years at which each starts, beginning with 0. "
        "The last class has no end.",
        "years",
        min_length=2,
        max_length=30,
    )
    tenure_codes: list[Number] | None = setting(
        None, "The code of each class, if `years_at_address` holds codes.", max_length=30
    )

    @model_validator(mode="after")
    def _classes_are_sound(self) -> Self:
        starts, codes = self.tenure_from, self.tenure_codes
        if starts is not None:
            if self.years_at_address is None:
                raise InputError("needs `years_at_address`", "tenure_from")
            if starts[0] != 0 or starts[-1] > 200 or any(b - a < 0.08 for a, b in pairwise(starts)):
                reason = "must start at 0 and rise by a month or more, to at most 200 years"
                raise InputError(reason, "tenure_from")
        if codes is not None and not len(codes) == len(set(codes)) == len(starts or "-"):
            raise InputError("needs one distinct code for each of `tenure_from`", "tenure_codes")
        return self
