"""`SolverFactory("demecon")`: IPOPT for any Pyomo script, from pip alone."""

import time
from typing import Any

from pyomo.common.collections import Bunch
from pyomo.opt import SolverFactory, SolverResults, SolverStatus, TerminationCondition

from solvers.errors import ModelError, SolveError
from solvers.options import Options
from solvers.solver import Solver


@SolverFactory.register("demecon", doc="IPOPT through cyipopt, with derivatives from CasADi")
class PyomoInterface:
    """Follows Pyomo's convention: a failed solve is reported in the results, not raised."""

    name = "demecon"

    def __init__(self, options: dict[str, Any] | None = None, **_: Any) -> None:
        self.options = Bunch(**(options or {}))

    def __enter__(self) -> "PyomoInterface":
        return self

    def __exit__(self, *_: object) -> None:
        return None

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        import cyipopt

        return tuple(cyipopt.IPOPT_VERSION)

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        options: dict[str, Any] | None = None,
        load_solutions: bool = True,
        timelimit: float | None = None,
        **_: Any,
    ) -> Any:
        """Solve and load the solution. `options` are IPOPT's."""
        if not load_solutions:
            raise ModelError("To solve without loading, use solvers.Solver(model).solve().")
        settings = {**self.options, **(options or {})}
        if timelimit is not None:
            settings["max_wall_time"] = float(timelimit)
        results, started = SolverResults(), time.perf_counter()
        results.solver.name = self.name
        try:
            solution = Solver(model, Options(verbose=tee, ipopt=settings)).solve()
        except SolveError as error:
            results.solver.status = SolverStatus.warning
            results.solver.termination_condition = TerminationCondition(error.condition)
            results.solver.message = str(error)
            return results
        solution.load()
        results.solver.time = time.perf_counter() - started
        results.solver.status = SolverStatus.ok
        results.solver.termination_condition = TerminationCondition.optimal
        results.solver.iterations = solution.iterations
        return results
