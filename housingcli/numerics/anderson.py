"""Anderson acceleration of a fixed-point iteration x = g(x).

The next point is the mix of recent images g(x) whose mixed residual g(x) - x is least (type II,
with a ridge). The caller keeps the loop, and so the stopping rule and any repair of the point:

    mixer = Anderson(x.size, memory=20)
    for sweep in range(most):
        image = g(x)
        if abs(image - x).max() < tolerance:
            break
        x = mixer.step(x, image) if sweep >= warm_up else image

The mix can leave the feasible set, and can stall far from the solution: clip it, and `reset`.
"""

import numpy as np

from housingcli.numerics import Array


class Anderson:
    """Extrapolates from the last few steps. `weights` scale the entries of the residual, and
    `ridge` regularises the least squares, relative to the size of each past step.

    With `riders`, an image has that many more entries than a point. They are mixed with it, and
    have no say in the mix.
    """

    def __init__(
        self,
        size: int,
        memory: int = 20,
        weights: Array | float = 1.0,
        ridge: float = 1e-10,
        riders: int = 0,
    ) -> None:
        self._weights, self._ridge = weights, ridge
        self._residual_steps = np.empty((memory, size))
        self._image_steps = np.empty((memory, size + riders))
        self._gram = np.empty((memory, memory))
        self.reset()

    def reset(self) -> None:
        """Forget the history; the next step is a plain one."""
        self._steps = 0
        self._last: tuple[Array, Array] | None = None

    def step(self, point: Array, image: Array) -> Array:
        """The next point, as a new array of the shape of `image`, given `image` = g(`point`)."""
        flat = image.flatten()
        residual = (flat[: point.size] - point.ravel()) * self._weights
        if self._last is not None:
            self._remember(residual - self._last[0], flat - self._last[1])
        self._last = residual, flat
        used = min(self._steps, len(self._gram))
        if used == 0:
            return image.copy()
        gram = self._gram[:used, :used] + self._ridge * np.eye(used)
        mix = np.linalg.solve(gram, self._residual_steps[:used] @ residual)
        mixed: Array = flat - mix @ self._image_steps[:used]
        return mixed.reshape(image.shape)

    def _remember(self, residual_step: Array, image_step: Array) -> None:
        length = float(np.linalg.norm(residual_step))
        if not 0 < length < np.inf:
            return
        # Steps shrink by orders of magnitude; at unit length the ridge treats them alike.
        slot = self._steps % len(self._gram)
        np.multiply(residual_step, 1 / length, out=self._residual_steps[slot])
        np.multiply(image_step, 1 / length, out=self._image_steps[slot])
        self._steps += 1
        used = min(self._steps, len(self._gram))
        products = self._residual_steps[:used] @ self._residual_steps[slot]
        self._gram[slot, :used] = self._gram[:used, slot] = products
