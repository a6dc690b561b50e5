"""Section 3.2: the balanced-growth calibration, as a square system for IPOPT."""

from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo
from scipy.special import expit, logit

import solvers
from models.bar_leukhina import equations
from models.bar_leukhina.demography import CHANCES, NODES
from models.bar_leukhina.parameters import Parameters
from models.toolkit import ParameterSet, parameter

DERIVED = ("phi", "eta", "sigma")
# Section 3.4.2: the innovation time that the paper chooses so as to get sigma = 1.3.
LOW_INNOVATION_TIME = 0.0385
_REPORTED = ("plague_mortality", *DERIVED, "innovation_time", "population_growth", "tfp_growth")
_INSIDE = (1e-6, 1 - 1e-6)


class Targets(ParameterSet):
    """What balanced growth and the Black Death must look like. Factors are over 25 years."""

    innovation_time: float = parameter(0.05, "Share of time spent innovating", "(0, 1)")
    output_growth: float = parameter(1.045, "Growth factor of output per head", "(0, inf)")
    plague_population: float = parameter(0.55, "Population after the plague over before", "(0, 1)")
    plague_wage: float = parameter(1.2, "The wage after the plague over before", "(0, inf)")


@dataclass(frozen=True)
class Calibrated:
    values: dict[str, float]
    solution: solvers.Solution


def solve(p: Parameters, goals: Targets, shock_sd: float, sigma: float | None = None) -> Calibrated:
    """Meet the targets. If `sigma` is given, innovation time is derived in its place."""
    model = build(p, goals, shock_sd)
    if sigma is None:
        model.innovation_time.fix()
    else:
        model.sigma.fix(sigma)
    try:
        solution = solvers.solve(model)
    except solvers.SolveError as error:
        raise solvers.SolveError(
            "No phi in [0, 1], eta in (0, 1) and sigma in (0, 20] meet these targets at these"
            " parameters. Move --plague-wage (which sets phi), --output-growth (eta) or"
            f" --innovation-time (eta and sigma).\n{error}"
        ) from error
    return Calibrated({name: pyo.value(model.component(name)) for name in _REPORTED}, solution)


def build(p: Parameters, goals: Targets, shock_sd: float) -> pyo.ConcreteModel:
    """Four equations in five unknowns, of which one is to be fixed."""
    model = pyo.ConcreteModel(name="calibration")
    for name in ("theta", "beta", "m_y", "zeta", "n"):
        model.add_component(name, pyo.Param(initialize=getattr(p, name), mutable=True))
    model.plague_mortality = pyo.Var(bounds=_INSIDE, initialize=0.5)
    model.phi = pyo.Var(bounds=(0, 1), initialize=0.1)
    model.eta = pyo.Var(bounds=_INSIDE, initialize=0.5)
    model.sigma = pyo.Var(bounds=(1e-6, 20), initialize=1.0)
    model.innovation_time = pyo.Var(bounds=_INSIDE, initialize=goals.innovation_time)
    outcomes = expit(logit(p.m_y) + shock_sd * NODES)
    _add_balanced_growth(model, goals, list(zip(CHANCES.tolist(), outcomes.tolist(), strict=True)))
    _add_black_death(model, goals)
    return model


def _add_balanced_growth(m: Any, goals: Targets, outlook: list[tuple[float, float]]) -> None:
    """Equations (20) to (23)."""
    augmented = equations.augmentation(m, m.innovation_time, 0)
    m.tfp_growth = pyo.Expression(expr=equations.transmission(m, m.m_y, m.m_y) * augmented)
    m.population_growth = pyo.Expression(expr=equations.young_next(1, m.n, m.zeta * m.m_y))
    m.output_grows = pyo.Constraint(
        expr=equations.output_growth(m, m.tfp_growth, m.population_growth) == goals.output_growth
    )
    weight = equations.future_weight(m, m.m_y, outlook)
    m.time_is_optimal = pyo.Constraint(
        expr=equations.marginal_cost(m, 1 - m.innovation_time)
        == equations.marginal_benefit(m, m.innovation_time, weight, augmented)
    )


def _add_black_death(m: Any, goals: Targets) -> None:
    """An unexpected mortality that strikes children and adults alike, and equation (25)."""
    before = equations.population(1, equations.old_per_young(m.n, m.zeta * m.m_y, m.m_y), m.n)
    young = equations.young_next(1, m.n, m.plague_mortality)
    after = equations.population(young, equations.old_next(1, m.plague_mortality), m.n)
    m.population_falls = pyo.Constraint(expr=after / before == goals.plague_population)
    transmitted = equations.transmission(m, m.m_y, m.plague_mortality)
    tfp_growth = transmitted * equations.augmentation(m, m.innovation_time, 0)
    m.wage_rises = pyo.Constraint(
        expr=equations.output_growth(m, tfp_growth, young) == goals.plague_wage
    )
