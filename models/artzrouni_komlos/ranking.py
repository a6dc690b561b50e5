"""Quantiles of a batch from its values at a few ranks. `np.quantile` is far slower."""

from collections.abc import Callable, Sequence
from functools import cache
from timeit import repeat
from typing import Any

import numpy as np

from models.artzrouni_komlos.dynamics import Array

Ranks = np.ndarray


def ranks_of(levels: Sequence[float], size: int) -> tuple[Ranks, Array]:
    """The rank below each quantile, then the rank above each; and how far between them it lies.

    The median-unbiased rule keeps the mean of batches' quantiles close to the pooled one.
    """
    places = np.quantile(np.arange(size), levels, method="median_unbiased")
    return np.append(np.floor(places), np.ceil(places)).astype(int), places % 1


def by_sorting(rows: Array, ranks: Ranks) -> Array:
    rows.sort()
    return rows[:, ranks]


def by_partitioning(rows: Array, ranks: Ranks) -> Array:
    rows.partition(ranks)
    return rows[:, ranks]


@cache
def quickest(size: int, *ranks: int) -> Callable[[Array, Ranks], Array]:
    """Both give the same values. NumPy's sort is quicker on most processors, but not on Zen 4."""
    trial = np.random.default_rng(0).random((4, size))

    def seconds(way: Any) -> float:
        return min(repeat(lambda: way(trial.copy(), np.array(ranks)), number=1))

    return min((by_sorting, by_partitioning), key=seconds)
