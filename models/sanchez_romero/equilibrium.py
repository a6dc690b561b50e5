"""The fast solver: iterate on prices, solving every cohort's plan at each."""

from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from models.sanchez_romero import equations, households, markets
from models.sanchez_romero.acceleration import Anderson
from models.sanchez_romero.equations import Choices, Tastes
from models.sanchez_romero.households import Plans
from models.sanchez_romero.markets import Prices
from models.sanchez_romero.parameters import GROUPS
from models.sanchez_romero.setting import Array, Setting
from solvers import SolveError

TOLERANCE = 1e-10
_ATTEMPTS = 5
_PATIENCE = 25
_CREEP, _CREEPING_STEPS = 0.3, 80
_MEMORY = 20
_DAMPING = 0.3
_LONGEST_MOVE = 0.5
_HIGHEST_CONTRIBUTION = 0.99
_CAPITAL_OUTPUT_RATIOS = (0.2, 3.0, 200.0)  # The lowest tried, the first guess, the highest.


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """Prices, and the plans that answer them. `status` says how they were found."""

    setting: Setting
    tastes: list[Tastes]
    prices: Prices
    plans: Plans
    status: dict[str, Any]

    @cached_property
    def prospects(self) -> households.Prospects:
        return markets.prospects(self.setting, self.prices)

    @cached_property
    def choices(self) -> Choices:
        return households.choices(self.setting, self.tastes, self.prospects, self.plans)

    @cached_property
    def totals(self) -> markets.Totals:
        return markets.totals(self.setting, self.plans.hours, self.plans.assets)


def all_tastes(parameters: Any) -> list[Tastes]:
    return [equations.tastes_of(parameters, group) for group in GROUPS]


def _guess(s: Setting, tastes: list[Tastes]) -> Equilibrium:
    """Households' plans at a constant capital-output ratio, with no estates. No equilibrium."""
    intensity = _CAPITAL_OUTPUT_RATIOS[1] ** (1 / (1 - s.alpha))
    usual_labour = 0.25 * s.efficiency[:, s.working].mean()
    prices = Prices(
        intensity,
        _pension_cost(s),
        equations.pension(
            s.replacement_rate, equations.wage(intensity, 1.0, s.alpha), usual_labour, 1.0
        ),
        np.zeros((s.years.size, s.heir.max() + 1)),
    )
    plans = Plans.guess(s)
    households.improve(s, tastes, markets.prospects(s, prices), plans, 1e-4)
    return Equilibrium(s, tastes, prices, plans, {"status": "guess"})


def find(
    s: Setting, tastes: list[Tastes], near: Equilibrium | None = None, tolerance: float = TOLERANCE
) -> Equilibrium:
    """The equilibrium. `near` is one to start from, on the same grid.

    Raises:
        SolveError: With the cause and its date, if the economy has none.
    """
    if obstacle := _unpayable(s, _pension_cost(s) >= _HIGHEST_CONTRIBUTION):
        raise SolveError(f"There is no equilibrium: {obstacle}", condition="infeasible")
    with np.errstate(all="ignore"):  # Wild trial prices overflow, and the search retreats.
        start = near or _guess(s, tastes)
        search = _Search(s, tastes, deepcopy(start.plans))
        point, error = search.run(_pack(start.prices), tolerance)
        if obstacle := search.obstacle(point):
            verdict = (
                "There is no equilibrium" if error <= tolerance else "No equilibrium was found"
            )
            raise SolveError(f"{verdict}: {obstacle}", condition="infeasible")
        if not error <= tolerance:
            raise search.failure(point, error)
    status = {"status": "optimal", "method": "cohorts", "iterations": search.iterations}
    return Equilibrium(s, tastes, _unpack(s, point), search.plans, status | {"residual": error})


def _pack(prices: Prices) -> Array:
    return np.concatenate([np.log(prices.capital_intensity), *prices[1:3], prices.estate.ravel()])


def _unpack(s: Setting, point: Array) -> Prices:
    intensity, rate, pension, estate = np.split(point, s.years.size * np.arange(1, 4))
    return Prices(np.exp(intensity), rate, pension, estate.reshape(s.years.size, -1))


class _Search:
    """Caps on contributions and on marginal utility give even an impossible economy a fixed
    point, at which the caps that bind say what is wrong with it."""

    def __init__(self, setting: Setting, tastes: list[Tastes], plans: Plans) -> None:
        self._setting, self._tastes, self.plans = setting, tastes, plans
        self.iterations = 0

    def residual(self, point: Array, error: float) -> Array:
        s, plans = self._setting, self.plans
        self.iterations += 1
        prices = _unpack(s, point)
        households.improve(s, self._tastes, markets.prospects(s, prices), plans, error)
        wanted = markets.implied(s, prices, markets.totals(s, plans.hours, plans.assets))
        # Not a log, since at trial prices households may owe more than they own.
        excess = np.arcsinh(wanted.capital_intensity / prices.capital_intensity - 1)
        rate = np.minimum(wanted.contribution_rate, _HIGHEST_CONTRIBUTION)
        return np.concatenate(
            [
                _DAMPING * excess,
                rate - prices.contribution_rate,
                wanted.pension - prices.pension,
                (wanted.estate - prices.estate).ravel(),
            ]
        )

    def run(self, point: Array, tolerance: float) -> tuple[Array, float]:
        """The best point, and its largest residual. The plans are then the ones that answer it."""
        start = point
        for attempt in range(_ATTEMPTS):
            if attempt:
                point = self._creep(point, _CREEP / attempt)
            point, error = self._accelerate(point, tolerance)
            if not np.isfinite(error) and attempt + 1 < _ATTEMPTS:
                # A search that ran off to infinity says nothing about the economy.
                point, self.plans = start, Plans.guess(self._setting)
                continue
            self.residual(point, TOLERANCE**2)
            if error <= tolerance or (attempt and self.obstacle(point)):
                break
        return point, error

    def _accelerate(self, point: Array, tolerance: float) -> tuple[Array, float]:
        """Until the tolerance is met, or the residual has stopped halving."""
        anderson = Anderson(point.size, _MEMORY)
        best, least, best_error, error = point, np.inf, np.inf, np.inf
        to_beat, deadline = np.inf, self.iterations + _PATIENCE
        while self.iterations < deadline:
            residual = self.residual(point, 1e-2 * min(error, 1e-2))
            size, error = float(np.linalg.norm(residual)), float(np.abs(residual).max())
            if error <= tolerance:
                return point, error
            if not np.isfinite(size):
                self.plans = Plans.guess(self._setting)
                break
            if size < least:
                best, least, best_error = point, size, error
            if size < to_beat:
                to_beat, deadline = size / 2, self.iterations + _PATIENCE
            point = self._within_bounds(point, anderson.propose(point, residual))
        return best, best_error

    def _creep(self, point: Array, damping: float) -> Array:
        """Plain steps. They may raise the residual, and so get past a dip that is no solution."""
        for _ in range(_CREEPING_STEPS):
            step = damping * np.nan_to_num(self.residual(point, 1e-4))
            point = self._within_bounds(point, point + step)
        return point

    def obstacle(self, point: Array) -> str:
        """What stands in the way of an equilibrium at this point, if a cap binds there."""
        s = self._setting
        capped = _unpack(s, point).contribution_rate >= _HIGHEST_CONTRIBUTION - 1e-6
        destitute = self.plans.destitute(s, self._tastes)
        # Such contributions ruin those who pay them, so they are the cause unless others fail too.
        spared = ~capped[s.when].any(axis=1)
        return _unaffordable(s, destitute & spared) or _unpayable(s, capped)

    def _within_bounds(self, point: Array, proposed: Array) -> Array:
        s = self._setting
        moved = np.clip(proposed, point - _LONGEST_MOVE, point + _LONGEST_MOVE)
        intensity, rate, pension = moved[: 3 * s.years.size].reshape(3, -1)
        lowest, _, highest = np.log(_CAPITAL_OUTPUT_RATIOS)[:, None] / (1 - s.alpha)
        intensity.clip(lowest, highest, out=intensity)
        rate.clip(0.0, _HIGHEST_CONTRIBUTION, out=rate)
        pension.clip(0.0, out=pension)
        return moved

    def failure(self, point: Array, error: float) -> SolveError:
        s = self._setting
        residual = np.abs(self.residual(point, TOLERANCE))
        by_year = (*residual[: 3 * s.years.size].reshape(3, -1), _unpack(s, residual).estate.max(1))
        names = ("the capital market", "the pension budget", "the pension", "the sum of bequests")
        worst = [
            (f"{name} in {s.years[gaps.argmax()]}", float(gaps.max()))
            for name, gaps in zip(names, by_year, strict=True)
        ]
        worst.sort(key=lambda pair: -pair[1])
        return SolveError(
            f"No equilibrium was found in {self.iterations} iterations: {worst[0][0]} is still"
            f" off by {error:.2g}. Move the parameters or paths towards their defaults, or, if"
            " that year is far ahead, lower last_year.",
            worst,
            "maxIterations",
        )


def _pension_cost(s: Setting) -> Array:
    """The contribution rate that pensions alone need, whatever the prices."""
    return s.replacement_rate * s.retired / s.working_age


def _unpayable(s: Setting, too_high: np.ndarray) -> str:
    if not too_high.any():
        return ""
    first = too_high.argmax()
    return (
        f"contributions would take all wages, first in {s.years[first]}. Pensions then cost"
        f" {_pension_cost(s)[first]:.0%} of wages, and workers also pay the debts of the dead."
        " Lower the replacement rate, or raise j_r or fertility."
    )


def _unaffordable(s: Setting, destitute: np.ndarray) -> str:
    if not destitute.any():
        return ""
    born = s.born[destitute.any(axis=0)]
    groups = ", ".join(np.array(GROUPS)[destitute.any(axis=1)])
    return (
        f"households cannot afford subsistence, however hard they work. They are born from"
        f" {born[0]} to {born[-1]}, with this education: {groups}. Lower c_bar_m or c_bar_h, or"
        " raise a0."
    )
