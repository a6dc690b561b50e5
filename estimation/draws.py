"""Random points of the unit cube, in batches of neighbours."""

import math
import warnings
from collections.abc import Callable, Iterator

import numpy as np

from estimation.problem import Vector

# Points are grouped this many batches at a time, so that memory does not grow with their number.
_BATCHES_AT_ONCE = 128


def batch_count(count: int, batch: int) -> int:
    return math.ceil(count / batch)


def in_batches(sample: Callable[[int], Vector], count: int, batch: int) -> Iterator[Vector]:
    """`count` points from `sample`. Neighbours share a batch, since each is a good warm start."""
    block = batch * _BATCHES_AT_ONCE
    for start in range(0, count, block):
        yield from _split(sample(min(block, count - start)), batch)


def _split(points: Vector, batch: int) -> Iterator[Vector]:
    if len(points) <= batch:
        yield points[np.argsort(np.square(points - points.mean(axis=0)).sum(axis=1), kind="stable")]
        return
    ordered = points[np.argsort(points[:, np.ptp(points, axis=0).argmax()], kind="stable")]
    cut = batch * (batch_count(len(points), batch) // 2)
    yield from _split(ordered[:cut], batch)
    yield from _split(ordered[cut:], batch)


def sobol(dimensions: int, seed: int) -> Callable[[int], Vector]:
    from scipy.stats import qmc  # Slow to load, and the workers never need it.

    sequence = qmc.Sobol(dimensions, rng=np.random.default_rng([seed, 0, 1]))

    def sample(count: int) -> Vector:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The balance properties")
            return sequence.random(count)

    return sample


def uniform(low: Vector, high: Vector, seed: int, round_number: int) -> Callable[[int], Vector]:
    generator = np.random.default_rng([seed, round_number])
    return lambda count: generator.uniform(low, high, (count, low.size))
