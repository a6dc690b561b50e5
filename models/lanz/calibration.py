"""Section 3.3: the conditions on 1960, and the model as a simulator that meets them."""

from typing import Any

from pyomo.core import Constraint, Expression

import solvers
from estimation import PyomoSimulator
from models.lanz import equations
from models.lanz.model import build
from models.lanz.parameters import CALIBRATED, FIRST_YEAR, Parameters

_REPORTED = {
    "gdp": "gdp",
    "population": "population",
    "cropland": "cropland",
    "tfp_manufacturing": "tfp_index_manufacturing",
    "tfp_agriculture": "tfp_index_agriculture",
    "population_growth": "population_growth",
    "output_agriculture": "output_agriculture",
}


class Simulator(PyomoSimulator):
    """The six fitted series for any parameters, with `anchor` as the (year, GDP) to calibrate to."""

    def __init__(self, parameters: Parameters, anchor: tuple[int, float]) -> None:
        self.model = build(parameters)
        _add_fitted_series(self.model)
        super().__init__(self.model, _REPORTED, _add_conditions(self.model, *anchor))


def _add_fitted_series(m: Any) -> None:
    m.tfp_index_manufacturing = Expression(
        m.years, rule=lambda m, t: m.tfp_manufacturing[t] / m.a0_mn
    )
    m.tfp_index_agriculture = Expression(m.years, rule=lambda m, t: m.tfp_agriculture[t] / m.a0_ag)

    @m.Expression(m.years)
    def population_growth(m: Any, t: int) -> Any:
        t = max(t, FIRST_YEAR + 1)
        return m.population[t] / m.population[t - 1] - 1


def _add_conditions(m: Any, year: int, gdp: float) -> solvers.Calibration:
    """Equations (12) to (15). The farm share fixes xi, since food demand sets farm output."""
    t = FIRST_YEAR
    land_share = equations.farm_land_share(m, m.farm_composite[t], m.cropland[t])
    earned_in_farming = m.theta_k * (1 - land_share) * m.output_agriculture[t]
    conditions = {
        "gdp": m.gdp[year] == gdp,
        "farm_share": m.output_agriculture[t] == m.farm_share * m.gdp[t],
        "return_in_manufacturing": m.vartheta * m.output_manufacturing[t]
        == m.capital_return * m.capital_manufacturing[t],
        "return_in_agriculture": earned_in_farming == m.capital_return * m.capital_agriculture[t],
    }
    m.calibration = Constraint(list(conditions), rule=conditions)
    m.calibration.deactivate()
    solvers.use_logs(m.calibration)
    return solvers.Calibration([m.calibration], [m.component(name) for name in CALIBRATED])
