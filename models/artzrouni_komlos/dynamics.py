"""Section 3 through time, for many runs at once: every array has one element for each run."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from models.artzrouni_komlos import equations
from models.artzrouni_komlos.parameters import (
    DECADE,
    FIRST_YEAR,
    LAST_DECADE,
    LAST_YEAR,
    Parameters,
)

Array = NDArray[np.float64]
Shocks = tuple[Array, Array]

YEARS = pd.RangeIndex(FIRST_YEAR, LAST_YEAR + 1, DECADE, name="year")
ONE_PERSON = 1e-6


class State(NamedTuple):
    """One decade. `crisis_length` is 1 in a crisis's first decade, and 0 outside crises."""

    population: Array
    rural_population: Array
    urban_population: Array
    capital: Array
    food_per_head: Array
    growth: Array
    crisis_length: Array


def start(p: Parameters, runs: int, capital: float, rural: float, urban: float) -> State:
    """Runs that have so far grown at r_star, with no crisis behind them."""
    values = (rural + urban, rural, capital, p.r_star, 0.0)
    return _state(p, *(np.full(runs, value, dtype=float) for value in values))


def _state(
    p: Parameters, population: Array, rural: Array, capital: Array, growth: Array, length: Array
) -> State:
    # A run that has died out has no food, and no one to divide it among.
    food = equations.food_per_head(p, capital, rural, np.maximum(population, ONE_PERSON))
    length = (length + 1) * (food < p.s_star)
    return State(population, rural, population - rural, capital, food, growth, length)


def advance(p: Parameters, now: State, savings: float, shocks: Shocks) -> State:
    """Equations (3), (4) and (6) to (9). Masks multiply, which is faster than `np.where`."""
    uniform, half_normal = shocks
    crisis = np.minimum(now.crisis_length, 1.0)
    chance = equations.shock_chance(p, (p.s_star - now.food_per_head) * crisis)
    shock = equations.shock_size(p, half_normal, chance, now.crisis_length) * (uniform <= chance)
    unhindered = p.r_star * (1 - crisis)
    growth = unhindered + np.maximum(now.growth - shock, -1.0) * crisis
    population = now.population * (1 + growth)
    population *= population >= ONE_PERSON
    # In a crisis the towns take all the change, until they are empty.
    rural = np.minimum(now.rural_population * (1 + unhindered), population)
    capital = now.capital + savings * equations.urban_output(p, now.capital, now.urban_population)
    return _state(p, population, rural, capital, growth, now.crisis_length)


def draw_shocks(generator: np.random.Generator, runs: int) -> Iterator[Shocks]:
    """u(t) and v(t) for each decade. Runs draw in and out of crises, so parameters share draws."""
    for _ in range(LAST_DECADE):
        yield generator.random(runs), np.abs(generator.standard_normal(runs))


def history(p: Parameters, runs: int, shocks: Iterable[Shocks]) -> Iterator[State]:
    """The state in 8000 BC, and after each decade's shocks."""
    state = start(p, runs, p.k0, p.p0 - p.p_i0, p.p_i0)
    yield state
    for decade, drawn in enumerate(shocks):
        state = advance(p, state, p.savings_rate(decade), drawn)
        yield state


def stacked(states: Iterable[State]) -> State:
    """Whole paths: each array is decades by runs."""
    return State(*map(np.array, zip(*states, strict=True)))


def has_escaped(p: Parameters, last: State) -> Any:
    """Section 4's test of the state in 1900, with the savings rate held from then on."""
    with np.errstate(invalid="ignore", over="ignore"):  # The extinct give 0/0, and fail.
        savings = np.float64(p.savings_rate(LAST_DECADE))
        return equations.escapes(
            p, savings, last.capital, last.rural_population, last.urban_population
        )
