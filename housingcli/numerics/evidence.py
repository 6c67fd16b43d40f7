"""What a solver can show for its result."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Evidence:
    residuals: Mapping[str, float] = field(default_factory=dict)
    iterations: int = 0

    def __add__(self, other: "Evidence") -> "Evidence":
        """Combine two solutions: keep the worse of each residual, and add up the iterations."""
        residuals = dict(self.residuals)
        for name, size in other.residuals.items():
            residuals[name] = max(abs(size), abs(residuals.get(name, 0.0)))
        return Evidence(residuals, self.iterations + other.iterations)
