"""Brock and Mirman's growth model, whose finite-horizon solution has a closed form."""

import pyomo.environ as pyo

import solvers


def build(periods=40, in_logs=False, ceiling=None):
    m = pyo.ConcreteModel()
    m.t = pyo.RangeSet(0, periods - 1)
    m.alpha = pyo.Param(initialize=0.3, mutable=True)
    m.beta = pyo.Param(initialize=0.95, mutable=True)
    m.tfp = pyo.Param(initialize=2.0, mutable=True)
    m.k0 = pyo.Param(initialize=0.1, mutable=True)
    m.ceiling = pyo.Param(initialize=ceiling or 1e3, mutable=True)
    m.capital = pyo.Var(m.t, bounds=(0, m.ceiling), initialize=0.3)
    m.consumption = pyo.Var(m.t, bounds=(0, None), initialize=1.0)
    m.output = pyo.Expression(m.t, rule=lambda m, t: m.tfp * m.capital[t] ** m.alpha)
    m.start = pyo.Constraint(expr=m.capital[0] == m.k0)

    @m.Constraint(m.t)
    def budget(m, t):
        return m.consumption[t] + (m.capital[t + 1] if t + 1 in m.t else 0) == m.output[t]

    m.welfare = pyo.Objective(
        expr=sum(m.beta**t * pyo.log(m.consumption[t]) for t in m.t), sense=pyo.maximize
    )
    if in_logs:
        solvers.use_logs(m.capital, m.consumption, m.budget, m.start)
        solvers.discounted(m.beta, m.capital, m.consumption, m.budget)
        solvers.rarely_binds(m.capital)
    return m


def capital_path(periods=40, alpha=0.3, beta=0.95, tfp=2.0, k0=0.1):
    path, ab = [k0], alpha * beta
    for t in range(periods - 1):
        saving_rate = ab * (1 - ab ** (periods - 1 - t)) / (1 - ab ** (periods - t))
        path.append(saving_rate * tfp * path[-1] ** alpha)
    return path
