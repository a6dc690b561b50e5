"""One run of IPOPT on a compiled program, through cyipopt."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solvers.errors import ModelError
from solvers.options import Options
from solvers.program import Point, Program
from solvers.rows import Vector

# Keyed by IPOPT's ApplicationReturnStatus.
_SOLVED = {0: "optimal", 1: "acceptable", 6: "optimal"}
_INVALID_OPTION = -12
_REASONS = {
    2: "the constraints seem impossible to meet together",
    3: "the steps became too small to make progress",
    4: "the variables grew without limit, so the problem may be unbounded",
    -1: "IPOPT reached its iteration limit",
    -2: "IPOPT could not get back to a feasible point",
    -3: "IPOPT could not compute a step",
    -10: "there are more equations than free variables",
    -13: "an equation or its derivative is undefined where the search stood",
}
_CONDITIONS = {
    2: "infeasible",
    4: "unbounded",
    -1: "maxIterations",
    -4: "maxTimeLimit",
    -5: "maxTimeLimit",
}
_LONGEST_LOG_STEP = 3.0
_WARM: dict[str, str | float] = {
    "warm_start_init_point": "yes",
    "mu_init": 1e-6,
    "warm_start_bound_push": 1e-9,
    "warm_start_bound_frac": 1e-9,
    "warm_start_mult_bound_push": 1e-9,
}


@dataclass(frozen=True)
class Attempt:
    """Where a search ended. `status` is None if it failed, and `reason` then says why."""

    point: Point
    status: str | None
    iterations: int
    reason: str = ""
    condition: str = "error"
    sharp: bool = False


class _Callbacks:
    """What cyipopt calls, under the names that it looks for."""

    def __init__(self, program: Program, p: Vector, undefined: type[Exception]) -> None:
        self._program, self._rows, self._p = program, program.rows, p
        self._undefined = undefined
        self._split = int(np.searchsorted(self._rows.jacobian.rows, program.m))
        self._latest: dict[Any, tuple[Vector, Vector]] = {}
        self._iterate = np.full(program.n, np.nan)
        self.iterations = 0

    def _evaluate(self, kernel: Any, x: Vector) -> Vector:
        # One kernel serves both the objective and the constraints, which IPOPT asks for in turn.
        if kernel not in self._latest or not np.array_equal(self._latest[kernel][0], x):
            self._latest[kernel] = x.copy(), kernel(x, self._p)
        return self._finite(self._latest[kernel][1])

    def _finite(self, values: Vector) -> Vector:
        # IPOPT shortens its step on this signal, whereas a NaN in a matrix can crash MUMPS.
        if not np.isfinite(values).all():
            raise self._undefined
        return values

    def objective(self, x: Vector) -> float:
        # IPOPT's line search overlooks variables of little weight, which can then leap to
        # where their exponentials are flat. Calling such a point undefined shortens the step.
        if (np.abs(x - self._iterate)[self._program.in_logs] > _LONGEST_LOG_STEP).any():
            raise self._undefined
        return self._program.sense * self._evaluate(self._rows.value, x)[-1]

    def constraints(self, x: Vector) -> Vector:
        return self._evaluate(self._rows.value, x)[:-1]

    def gradient(self, x: Vector) -> Vector:
        kernel = self._rows.jacobian
        gradient = np.zeros(x.size)
        gradient[kernel.columns[self._split :]] = self._evaluate(kernel, x)[self._split :]
        return self._program.sense * gradient

    def jacobian(self, x: Vector) -> Vector:
        return self._evaluate(self._rows.jacobian, x)[: self._split]

    def jacobianstructure(self) -> tuple[Any, Any]:
        return self._rows.jacobian.rows[: self._split], self._rows.jacobian.columns[: self._split]

    def hessian(self, x: Vector, y: Vector, factor: float) -> Vector:
        self._iterate = x.copy()
        weights = np.append(y, factor * self._program.sense)
        return self._finite(self._rows.hessian(x, self._p, weights))

    def hessianstructure(self) -> tuple[Any, Any]:
        return self._rows.hessian.rows, self._rows.hessian.columns

    def intermediate(self, _mode: int, iteration: int, *_progress: float) -> bool:
        self.iterations = iteration
        return True


def run(
    program: Program,
    p: Vector,
    start: Vector | Point,
    bounds: tuple[Vector, Vector],
    options: Options,
) -> Attempt:
    """Solve from a guess of the variables, or warm from a point with its multipliers."""
    import cyipopt  # It brings in scipy.optimize, which is slow to load.

    lower, upper = bounds
    callbacks = _Callbacks(program, p, cyipopt.CyIpoptEvaluationError)
    zeros = np.zeros(program.m)
    problem = cyipopt.Problem(program.n, program.m, callbacks, lower, upper, zeros, zeros)
    for name, setting in _settings(options, warm=isinstance(start, Point)).items():
        try:
            problem.add_option(name, setting)
        except TypeError as error:
            raise ModelError(f"IPOPT does not accept the option {name} = {setting!r}.") from error
    discounts = program.discounts(p)
    if discounts is not None:
        # Square roots on both variables and equations undo the discount in the Newton matrix.
        scale = np.sqrt(discounts)
        problem.set_problem_scaling(1.0, scale[: program.n], scale[program.n :])
        problem.add_option("nlp_scaling_method", "user-scaling")
    if isinstance(start, Point):
        push = program.conditions_at(start.x, start.y, start.p)[: program.n]
        x, info = problem.solve(start.x, start.y, np.maximum(push, 0), np.maximum(-push, 0))
    else:
        x, info = problem.solve(start)
    problem.close()
    code = info["status"]
    if code == _INVALID_OPTION:
        raise ModelError(f"IPOPT cannot run with the options {dict(options.ipopt)}.")
    # At an interior point a bound binds if its multiplier exceeds the distance to it.
    active = np.zeros(program.n, dtype=np.int8)
    active[upper - x < info["mult_x_U"]] = 1
    active[(x - lower < info["mult_x_L"]) | (lower == upper)] = -1
    point = Point(x, info["mult_g"], p, active)
    reason = _REASONS.get(code) or info["status_msg"].decode().rstrip(".")
    return Attempt(
        point, _SOLVED.get(code), callbacks.iterations, reason, _CONDITIONS.get(code, "error")
    )


def _settings(options: Options, *, warm: bool) -> dict[str, Any]:
    loose = 100 * options.tolerance
    return {
        "print_level": 5 if options.verbose else 0,
        "sb": "yes",
        "option_file_name": "",  # A stray ipopt.opt in the working folder must not change results.
        "tol": options.tolerance,
        "acceptable_tol": loose,
        "constr_viol_tol": loose,
        "acceptable_constr_viol_tol": loose,
        "max_iter": options.max_iterations,
        "bound_relax_factor": 0.0,  # Powers and logs are often undefined just past a bound.
        "mumps_pivot_order": 0,  # AMD: the quickest on models that run through time.
        **(_WARM if warm else {}),
        **options.ipopt,
    }
