"""Anderson acceleration of a fixed-point iteration.

SciPy's `anderson` owns the loop, so it can neither keep iterates within bounds nor retreat.
"""

import numpy as np

from models.sanchez_romero.setting import Array

_RIDGE = 1e-10


class Anderson:
    """Remembers how the last few moves changed the residual, and takes their best mix."""

    def __init__(self, size: int, memory: int) -> None:
        self._changes, self._moves = np.empty((2, memory, size))
        self._gram = np.empty((memory, memory))
        self.forget()

    def forget(self) -> None:
        self._count = 0
        self._last: tuple[Array, Array] | None = None

    def propose(self, point: Array, residual: Array) -> Array:
        """The next point. Without history it is `point + residual`."""
        plain = point + residual
        if self._last is not None:
            self._learn(plain - self._last[0], residual - self._last[1])
        self._last = plain, residual
        known = min(self._count, len(self._gram))
        gram = self._gram[:known, :known] + _RIDGE * np.eye(known)
        return plain - np.linalg.solve(gram, self._changes[:known] @ residual) @ self._moves[:known]

    def _learn(self, move: Array, change: Array) -> None:
        if not (length := np.linalg.norm(change)) > 0:
            return
        place = self._count % len(self._gram)
        self._count += 1
        self._changes[place], self._moves[place] = change / length, move / length
        products = self._changes[: self._count] @ self._changes[place]
        self._gram[place, : products.size] = self._gram[: products.size, place] = products
