"""One case against the baseline: its paths, and what it is worth."""

import math
from dataclasses import dataclass

import pandas as pd
from pyomo.core import value
from scipy import optimize

import solvers
from models.lanz import equations, paths
from models.lanz.cases import Case
from models.lanz.model import Setting
from models.lanz.parameters import FIRST_YEAR, Parameters
from models.lanz.planner import Planner, state_in

_PREFERENCES = ("beta", "gamma", "eta")
_LARGEST_LOG_CHANGE = 10.0


@dataclass(frozen=True)
class Outcome:
    """A case's paths, or else the message that says why it has none."""

    name: str
    parameters: Parameters
    paths: pd.DataFrame | None
    consumption_equivalent: float = math.nan
    message: str = ""


def run(base: Parameters, baseline: pd.DataFrame, case: Case) -> Outcome:
    """Follow the baseline until the case is known, and the new plan from then on."""
    parameters = base.replace(**case.constants)
    unchanged = {
        name: dict.fromkeys(path.index, getattr(base, name)) for name, path in case.paths.items()
    }
    state = state_in(baseline, case.known) if case.known > FIRST_YEAR else None
    changes = {f"{name}[{t}]": v for name, path in case.paths.items() for t, v in path.items()}
    try:
        _check_ceiling(parameters, case, state["cropland"] if state else parameters.x0)
        planner = Planner(base, Setting(case.known, state, unchanged))
        planner.solve()  # The baseline again: a solved point from which to reach the case.
        solution = planner.solve(parameters, changes)
    except solvers.SolveError as error:
        return Outcome(case.name, parameters, None, message=str(error))
    replanned = planner.paths(solution)
    replanned["present_value_price"] *= baseline.at[case.known, "present_value_price"]
    table = paths.with_growth(pd.concat([baseline.loc[: case.known - 1], replanned]))
    if any(name in case.paths or name in case.constants for name in _PREFERENCES):
        note = "Preferences differ from the baseline's, so welfare cannot be compared."
        return Outcome(case.name, parameters, table[baseline.columns], message=note)
    worth = consumption_equivalent(base, baseline.loc[case.known :], solution.objective)
    note = "" if math.isfinite(worth) else "No change in consumption alone is worth as much."
    return Outcome(case.name, parameters, table[baseline.columns], worth, note)


def _check_ceiling(parameters: Parameters, case: Case, cropland: float) -> None:
    if "x_max" not in case.paths:
        return
    ceiling = case.paths["x_max"]
    reverting = case.paths.get("delta_x", pd.Series(parameters.delta_x, ceiling.index))
    least = cropland * (1 - reverting).cumprod().shift(fill_value=1.0)
    for year in ceiling.index[ceiling < least]:
        raise solvers.SolveError(
            f"The ceiling of {ceiling[year]:.4g} billion hectares in {year} is below the"
            f" {least[year]:.4g} that must remain even if no land is cleared from {case.known} on,"
            " since cropland shrinks only by reverting to nature. Raise the ceiling, lower it along"
            " a path, or announce it earlier.",
            condition="infeasible",
        )


def consumption_equivalent(parameters: Parameters, baseline: pd.DataFrame, welfare: float) -> float:
    """The share by which everyone's baseline consumption must change to give this welfare."""
    years = list(
        zip(baseline["population"].tolist(), baseline["consumption"].tolist(), strict=True)
    )

    def shortfall(log_change: float) -> float:
        factor = math.exp(log_change)
        return welfare - math.fsum(
            parameters.beta**age * value(equations.utility(parameters, people, factor * consumed))
            for age, (people, consumed) in enumerate(years)
        )

    # With gamma above 1 utility is bounded, so more people can be worth more than any consumption.
    if shortfall(-_LARGEST_LOG_CHANGE) * shortfall(_LARGEST_LOG_CHANGE) > 0:
        return math.nan
    return math.expm1(optimize.brentq(shortfall, -_LARGEST_LOG_CHANGE, _LARGEST_LOG_CHANGE))
