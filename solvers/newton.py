"""Correct a good guess by Newton steps on the optimality conditions.

A factorisation costs as much as a dozen steps, so an old one is kept for as long as the steps
shrink, and Anderson mixing makes up for its age.
"""

from dataclasses import dataclass

import numpy as np

from solvers import active_set, corners
from solvers.factorisation import SingularError
from solvers.optimality import Conditions, Linearisation
from solvers.program import Point
from solvers.rows import Vector

_MOST_STEPS = 80
_MOST_FACTORISATIONS = 12
_MOST_ACTIVE_SETS = 25
_MOST_LIFTS = 6
_SLOWEST_CONTRACTION = 0.75
_SHORTEST_STEP = 1 / 40
_MEMORY = 12


@dataclass(frozen=True)
class Corrected:
    """A point that meets the conditions, and the linearisation that last served."""

    point: Point
    linearisation: Linearisation
    steps: int


def _approach(
    conditions: Conditions, guess: Point, linearisation: Linearisation | None, tolerance: float
) -> Corrected | None:
    """Solve the conditions with the guess's bounds held, rightly or not; or return None."""
    if linearisation and not np.array_equal(linearisation.point.active, guess.active):
        linearisation = None
    try:
        with np.errstate(all="ignore"):
            return _Search(conditions, guess, linearisation).run(tolerance)
    except SingularError:
        return None


def correct(
    conditions: Conditions, guess: Point, linearisation: Linearisation | None, tolerance: float
) -> Corrected | None:
    """Solve the conditions with the right bounds active, or return None.

    A result has every residual within the tolerance, every variable within its bounds, and
    every active bound's multiplier of the right sign.
    """
    point, steps, lifts = guess, 0, 0
    tried: set[bytes] = set()
    while point.active.tobytes() not in tried and len(tried) < _MOST_ACTIVE_SETS:
        tried.add(point.active.tobytes())
        found = _approach(conditions, point, linearisation, tolerance)
        if found is None:
            return None
        steps += found.steps
        linearisation = found.linearisation
        if linearisation.has_corners and (
            lifted := corners.lifted(conditions.program, found.point)
        ):
            if (lifts := lifts + 1) > _MOST_LIFTS:
                return None
            tried.clear()
            point, linearisation = lifted, None
            continue
        point = active_set.revise(conditions.program, found.point, bold=True)
        if np.array_equal(point.active, found.point.active):
            return Corrected(point, linearisation, steps) if linearisation.may_be_minimum else None
        if point.active.tobytes() in tried:
            point = active_set.revise(conditions.program, found.point, bold=False)
    return None


class _Search:
    """Damped Newton's method for one set of active bounds.

    Progress is the length of the next step, not the residual. That does not depend on how the
    equations are scaled, so heavily discounted periods count as much as early ones.
    """

    def __init__(
        self, conditions: Conditions, point: Point, linearisation: Linearisation | None
    ) -> None:
        self.conditions, self.point = conditions, point
        self.unknowns = conditions.unknowns(point)
        self.residual = conditions.residual(point)
        self.factorisations = 0
        self.n = conditions.program.n
        self.step_changes = np.empty((_MEMORY, self.n))
        self.aim_changes = np.empty((_MEMORY, self.unknowns.size))
        self._linearise(linearisation)

    def _linearise(self, reused: Linearisation | None = None) -> None:
        self.linearisation = reused or Linearisation(self.conditions, self.point)
        self.fresh = reused is None
        self.factorisations += self.fresh
        size = np.where(self.conditions.program.in_logs, 1.0, 1 + np.abs(self.point.x))
        self.scale = self.linearisation.relevance / size
        self.step = -self.linearisation.solve(self.residual)
        self.remembered = 0

    def _length(self, step: Vector) -> float:
        return float(np.linalg.norm(step[: self.n] * self.scale))

    def run(self, tolerance: float) -> Corrected | None:
        for count in range(_MOST_STEPS):
            remaining = np.abs(self.step[: self.n] * self.scale).max()
            # A fresh factorisation is always worth one step, which gains many digits.
            settled = remaining <= 10 * tolerance and (count or not self.fresh)
            if settled and np.abs(self.residual).max() <= tolerance:
                return Corrected(self.point, self.linearisation, count)
            if self._advance(self._mixed(), _SLOWEST_CONTRACTION, floor=tolerance):
                continue
            if self.factorisations >= _MOST_FACTORISATIONS or (self.fresh and not self._damp()):
                return None
            self._linearise()
        return None

    def _damp(self) -> bool:
        share = 0.5
        while share >= _SHORTEST_STEP:
            if self._advance(self.unknowns + share * self.step, 1 - share / 4):
                return True
            share /= 2
        return False

    def _advance(self, unknowns: Vector, contraction: float, floor: float = 0.0) -> bool:
        """Move there if the next step is short enough."""
        if self.linearisation.has_corners:
            move = corners.restrained(unknowns - self.unknowns, self.linearisation.relevance)
            unknowns = self.unknowns + move
        point = self.conditions.moved(self.point, unknowns)
        residual = self.conditions.residual(point)
        step = -self.linearisation.solve(residual)
        if not self._length(step) <= max(contraction * self._length(self.step), floor):
            return False
        slot = self.remembered % _MEMORY
        change = step - self.step
        self.step_changes[slot] = change[: self.n] * self.scale
        self.aim_changes[slot] = unknowns - self.unknowns + change
        self.remembered += 1
        self.point, self.unknowns, self.residual, self.step = point, unknowns, residual, step
        self.fresh = False
        return True

    def _mixed(self) -> Vector:
        """Anderson's point: the blend of recent aims whose steps come nearest to cancelling."""
        aim = self.unknowns + self.step
        count = min(self.remembered, _MEMORY)
        if not count:
            return aim
        changes = self.step_changes[:count]
        gram = changes @ changes.T
        gram.flat[:: count + 1] = gram.diagonal() * (1 + 1e-10) + 1e-300
        blend = np.linalg.solve(gram, changes @ (self.step[: self.n] * self.scale))
        return aim - blend @ self.aim_changes[:count]
