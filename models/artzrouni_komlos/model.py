"""Section 4's questions as Pyomo models.

A state is in E1 or E2 exactly when food is enough both today and in the long run, so no model
needs an either-or. Both conditions are convex in logs, so a local optimum is the global one.
"""

from pyomo.core import (
    ConcreteModel,
    Constraint,
    Objective,
    Param,
    PositiveReals,
    Var,
    log,
    maximize,
)

import solvers
from models.artzrouni_komlos import equations
from models.artzrouni_komlos.parameters import Parameters
from models.artzrouni_komlos.regions import Region

USED = ("c1", "c2", "alpha1", "beta1", "s_star", "r_star")


def build(parameters: Parameters | None = None) -> ConcreteModel:
    """The least savings rate at which any state escapes: equation (21), for any exponents.

    Only the sectors' shares matter, since a small enough population is always fed today. So the
    two populations sum to 1.
    """
    model = _long_run(parameters or Parameters(), "Least savings rate", savings=0.04, total=1.0)
    _fix_total(model, 1.0)
    model.least_savings = Objective(expr=log(model.savings_rate))
    return model


def largest_rural(region: Region) -> ConcreteModel:
    """The largest subsistence population that can escape: equation (22)."""
    model = _escape(region, "Largest subsistence population", region.dividing_line)
    model.most_rural = Objective(expr=log(model.rural_population), sense=maximize)
    return model


def split(region: Region, total: float, fewest: str) -> ConcreteModel:
    """One end of Figure 6's segment: the split with the fewest "rural" or "urban" people."""
    model = _escape(region, f"Fewest {fewest} people in a given total", total)
    _fix_total(model, total)
    model.fewest = Objective(expr=log(model.component(f"{fewest}_population")))
    return model


def _long_run(p: Parameters, name: str, savings: float, total: float) -> ConcreteModel:
    model = ConcreteModel(name)
    for symbol in USED:
        model.add_component(symbol, Param(initialize=getattr(p, symbol), mutable=True))
    model.savings_rate = Var(within=PositiveReals, initialize=savings)
    model.rural_population = Var(within=PositiveReals, initialize=total / 2)
    model.urban_population = Var(within=PositiveReals, initialize=total / 2)
    solvers.use_logs(model.savings_rate, model.rural_population, model.urban_population)

    @model.Constraint()
    def fed_in_the_long_run(m: ConcreteModel) -> object:
        """Equation (18)."""
        food = equations.long_run_food(m, m.savings_rate, m.rural_population, m.urban_population)
        return log(food / m.s_star) >= 0

    return model


def _escape(region: Region, name: str, total: float) -> ConcreteModel:
    model = _long_run(region.p, name, region.savings, total)
    model.savings_rate.fix()
    model.capital = Param(initialize=region.capital, mutable=True)

    @model.Constraint()
    def fed_today(m: ConcreteModel) -> object:
        """Equation (16)."""
        everyone = m.rural_population + m.urban_population
        food = equations.food_per_head(m, m.capital, m.rural_population, everyone)
        return log(food / m.s_star) >= 0

    return model


def _fix_total(model: ConcreteModel, total: float) -> None:
    model.total = Param(initialize=total, mutable=True)
    model.everyone = Constraint(expr=model.rural_population + model.urban_population == model.total)
    solvers.use_logs(model.everyone)
