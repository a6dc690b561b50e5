"""Any Pyomo model as a simulator with exact derivatives."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

import solvers
from estimation.errors import SetupError


class PyomoSimulator:
    """Compiles a model once, and re-solves it for the values of its mutable Params.

    Args:
        model: A ConcreteModel. Its solution at its own parameter values is the first warm start.
        series: The names of the Vars and Expressions to report, each indexed by year; or a
            mapping from the names to report them under to their names in the model.
        calibration: Conditions to meet anew at every draw.
    """

    def __init__(
        self,
        model: Any,
        series: Sequence[str] | Mapping[str, str],
        calibration: solvers.Calibration | None = None,
    ) -> None:
        names = series if isinstance(series, Mapping) else {name: name for name in series}
        self._components = {name: model.find_component(own) for name, own in names.items()}
        for name, component in self._components.items():
            if component is None or not component.is_indexed():
                raise SetupError(f"The model has no indexed Var or Expression named {name}.")
        self._model, self._calibration = model, calibration
        self._solver = solvers.Solver(model, calibration=calibration)
        self._latest: tuple[dict[str, float], solvers.Solution] | None = None
        try:
            self._anchored = self._solver.solve().sharp
        except solvers.SolveError:
            self._anchored = False

    def __call__(self, values: Mapping[str, float]) -> dict[str, pd.Series]:
        solution = self.solve(values)
        return {name: solution.value(component) for name, component in self._components.items()}

    def solve(self, values: Mapping[str, float]) -> solvers.Solution:
        """The whole solution at these values."""
        if self._latest is None or self._latest[0] != values:
            self._latest = dict(values), self._solver.solve(values)
        return self._latest[1]

    def derivatives(
        self, values: Mapping[str, float], series: Sequence[str]
    ) -> dict[str, pd.DataFrame]:
        solution = self.solve(values)
        return {name: solution.derivatives(self._components[name], list(values)) for name in series}

    def reset(self) -> None:
        self._latest = None
        if self._anchored:
            self._solver.rewind()
        else:
            self._solver = solvers.Solver(self._model, calibration=self._calibration)
