"""Small economies whose right answers are known."""

import os
import signal
import time
from pathlib import Path

import numpy as np
import pandas as pd

from estimation import Problem, Target

YEARS = pd.RangeIndex(1960, 2011, 5)
TIME = np.linspace(0, 1, YEARS.size)
TRUTH = {"level": 2.0, "rate": 0.8, "bend": 0.5}
BOUNDS = {"level": (0.5, 4.0), "rate": (0.0, 2.0), "bend": (-1.0, 2.0)}


def curves(values):
    output = values["level"] * np.exp(values["rate"] * TIME)
    people = 1 + values["rate"] * TIME + values["bend"] * TIME**2 + 1
    return pd.DataFrame({"output": output, "people": people}, YEARS)


def problem(simulator=curves, observed=None, **changes):
    observed = curves(TRUTH) if observed is None else observed
    targets = [Target(name, observed[name]) for name in observed]
    return Problem(
        **{"simulator": lambda: simulator, "targets": targets, "bounds": BOUNDS, **changes}
    )


def noisy(seed, persistence=0.0, size=0.02):
    """The truth with AR(1) errors in proportion to each series."""
    shocks = np.random.default_rng(seed).normal(size=(YEARS.size, 2))
    for t in range(1, YEARS.size):
        shocks[t] = persistence * shocks[t - 1] + np.sqrt(1 - persistence**2) * shocks[t]
    return curves(TRUTH) * (1 + size * shocks)


class Fatal:
    """Kills the process that runs it, on its tenth call; once only, whichever process that is."""

    def __init__(self, marker):
        self.marker, self.calls = Path(marker), 0

    def __call__(self, values):
        self.calls += 1
        time.sleep(0.002)
        if self.calls == 10:
            try:
                self.marker.touch(exist_ok=False)
            except FileExistsError:
                return curves(values)
            os.kill(os.getpid(), signal.SIGKILL)
        return curves(values)
