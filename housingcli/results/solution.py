"""A model's policies, distribution and values as data. Only `to_dataset` imports xarray."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from housingcli.results.units import Unit

if TYPE_CHECKING:
    import xarray


@dataclass(frozen=True)
class Variable:
    axes: tuple[str, ...]
    values: ArrayLike
    label: str
    unit: Unit


@dataclass(frozen=True)
class SolutionArrays:
    coordinates: Mapping[str, Variable]
    variables: Mapping[str, Variable]
    description: str
    """What the axes are, and when in the period things are measured."""

    def to_dataset(self, attributes: Mapping[str, str]) -> xarray.Dataset:
        """Copy the arrays into a dataset, so that editing it cannot change the result."""
        import xarray

        def converted(variables: Mapping[str, Variable]) -> dict[str, xarray.Variable]:
            return {
                name: xarray.Variable(
                    variable.axes,
                    np.array(variable.values),
                    {"long_name": variable.label, "units": variable.unit.stored},
                )
                for name, variable in variables.items()
            }

        described = {**attributes, "description": self.description}
        return xarray.Dataset(converted(self.variables), converted(self.coordinates), described)
