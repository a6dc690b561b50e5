"""The solved points and factorisations from which later solves start, in bounded memory."""

from collections import deque
from dataclasses import replace

import numpy as np

from solvers import corners
from solvers.optimality import Linearisation
from solvers.program import Point, Program
from solvers.rows import Indices, Vector

_POINT_BYTES = 20e6
_FACTOR_BYTES = 60e6
_MOST_POINTS = 256
_MOST_FACTORISATIONS = 16
# With more changed parameters, one Newton step predicts as well as their tangents and costs less.
_MOST_TANGENTS = 32


class Memory:
    """Keeps the first solved point for good, and the latest ones as room allows."""

    def __init__(self, program: Program) -> None:
        self._adjusted = program.adjusted
        size = 8 * (program.n + program.m + len(program.symbols.parameters) + 1)
        self._room = int(np.clip(_POINT_BYTES / size, 2, _MOST_POINTS))
        self._points: list[Point] = []
        self._parameters = np.empty((self._room, len(program.symbols.parameters)))
        self._added = self._solves = 0
        self._first: Linearisation | None = None
        self._latest: deque[Linearisation] = deque()

    def add(self, point: Point) -> None:
        if self._added < self._room:
            slot = self._added
            self._points.append(point)
        else:
            slot = 1 + (self._added - 1) % (self._room - 1)
            self._points[slot] = point
        self._parameters[slot] = point.p
        self._added += 1
        self._solves += 1

    def keep(self, linearisation: Linearisation) -> None:
        if self._first is None and self._solves == 1:
            self._first = linearisation
        elif linearisation is not self._first and linearisation not in self._latest:
            self._latest.append(linearisation)
            room = np.clip(_FACTOR_BYTES // linearisation.nbytes, 1, _MOST_FACTORISATIONS)
            while len(self._latest) > room:
                self._latest.popleft()

    def rewind(self) -> None:
        """Forget all but the first point."""
        del self._points[1:]
        self._added = len(self._points)
        self._latest.clear()

    def nearest(self, p: Vector) -> Point | None:
        if not self._points:
            return None
        return self._points[self._closest(self._parameters[: len(self._points)], p)]

    def retarget(self, point: Point, p: Vector) -> Point:
        """The same point under new parameters, keeping its calibrated ones."""
        p = p.copy()
        p[self._adjusted] = point.p[self._adjusted]
        return replace(point, p=p)

    def predict(self, origin: Point, p: Vector) -> tuple[Point, Linearisation | None]:
        """A first-order guess of the solution at p, and the nearest factorisation."""
        guess = self.retarget(origin, p)
        usable = [
            known
            for known in (self._first, *self._latest)
            if known and np.array_equal(known.point.active, origin.active)
        ]
        if not usable:
            return guess, None
        nearest = usable[self._closest(np.array([known.point.p for known in usable]), p)]
        changed: Indices = np.flatnonzero(guess.p != origin.p)
        if 0 < changed.size <= _MOST_TANGENTS:
            move = (guess.p[changed] - origin.p[changed]) @ nearest.tangents(changed)
            if np.isfinite(move).all():
                conditions, move = nearest.conditions, corners.restrained(move, nearest.relevance)
                guess = conditions.moved(guess, conditions.unknowns(guess) + move)
        return guess, nearest

    def _closest(self, candidates: Vector, p: Vector) -> int:
        """By relative differences, since parameters come in all sizes."""
        differs = (candidates != p).any(axis=0)
        differs[self._adjusted] = False
        theirs, ours = candidates[:, differs], p[differs]
        with np.errstate(invalid="ignore"):
            gaps = (theirs - ours) / (np.abs(theirs) + np.abs(ours) + 1e-300)
        gaps[theirs == ours] = 0.0
        return int(np.fmin(gaps * gaps, 1.0).sum(axis=1).argmin())
