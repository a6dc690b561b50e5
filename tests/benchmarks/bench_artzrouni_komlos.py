"""Time world histories against a plain Python loop over runs, and check that memory is bounded."""

import math
import random
import time
import tracemalloc
from collections.abc import Callable, Iterable

import numpy as np

from models.artzrouni_komlos import Parameters, ensemble, simulate

RUNS, LOOPED_RUNS = 100_000, 1000


def plain_history(p: Parameters, shocks: Iterable[tuple[float, float]]) -> list[tuple[float, ...]]:
    """One run in floats, straight from the paper. The tests check the arrays against it."""
    capital, rural, urban = p.k0, p.p0 - p.p_i0, p.p_i0
    growth, length, rows = p.r_star, 0, []
    one = 1.0 if p.reading == "printed" else 0.0
    for t, (u, v) in enumerate(shocks):
        people = rural + urban
        food = p.c2 * capital**p.beta1 * rural ** (1 - p.beta1) / people if people else 0.0
        rows.append((people, rural, urban, capital, food))
        savings = p.lambda0 + p.lambda1 * math.exp(p.lambda2 * t)
        capital += savings * p.c1 * capital**p.alpha1 * urban ** (1 - p.alpha1)
        if food >= p.s_star:
            growth, length = p.r_star, 0
            rural, urban = rural * (1 + growth), urban * (1 + growth)
            continue
        length += 1
        chance = 1 / (1 + p.crisis_odds * math.exp(-p.crisis_steepness * (p.s_star - food)))
        if u <= chance:
            worsening = one + math.exp(p.crisis_growth * (length - p.crisis_delay))
            growth -= p.crisis_scale * v * chance * worsening
        urban += people * growth
        if urban < 0:
            rural, urban = rural + urban, 0.0
        if rural + urban < 1e-6:
            rural = urban = 0.0
    return rows


def plain_bands(runs: int) -> np.ndarray:
    p, draw = Parameters(), random.Random(0)
    histories = [
        np.array(plain_history(p, ((draw.random(), abs(draw.gauss())) for _ in range(991))))
        for _ in range(runs)
    ]
    return np.quantile(histories, [0.025, 0.5, 0.975], axis=0)


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def peak_megabytes(runs: int) -> float:
    tracemalloc.start()
    ensemble.run(Parameters(), runs, seed=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    looped = seconds(lambda: plain_bands(LOOPED_RUNS)) / LOOPED_RUNS
    whole = seconds(lambda: simulate(runs=RUNS))
    few, many = (peak_megabytes(batches * ensemble.BATCH) for batches in (3, 12))
    print("World histories with their bands, in processor time on one core:")
    print(f"  {RUNS:,} histories: {whole:.1f} s (aim: 10 s)")
    print(f"  against a plain Python loop: x{looped * RUNS / whole:.0f} (target: x15)")
    print(f"  peak memory for 4 times the runs: x{many / few:.2f}, {many:.0f} MB (target: x1)")


if __name__ == "__main__":
    main()
