"""Textbook problems with known optima, written in all the ways that Pyomo allows."""

import math

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.dae import ContinuousSet, DerivativeVar
from pytest import approx  # noqa: PT013

import solvers
from tests.solvers import growth

BOTH_WAYS = pytest.mark.parametrize(
    "options", [solvers.Options(), solvers.Options(newton=False)], ids=["sharpened", "ipopt"]
)


def hs71():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(4), bounds=(1, 5), initialize=dict(enumerate([1, 5, 5, 1])))
    x = m.x
    m.cost = pyo.Objective(expr=x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2])
    m.product = pyo.Constraint(expr=x[0] * x[1] * x[2] * x[3] >= 25)
    m.sphere = pyo.Constraint(expr=sum(v**2 for v in x.values()) == 40)
    return m


@BOTH_WAYS
def test_hock_schittkowski_71(options):
    m = hs71()
    solution = solvers.solve(m, options)
    assert solution.objective == approx(17.0140173, abs=1e-6)
    assert [v.value for v in m.x.values()] == approx([1, 4.7429996, 3.8211500, 1.3794083], abs=1e-6)
    assert solution.residual < 1e-7


def test_rosenbrock_from_no_starting_values():
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(), pyo.Var()
    m.f = pyo.Objective(expr=(1 - m.x) ** 2 + 100 * (m.y - m.x**2) ** 2)
    solvers.solve(m)
    assert (m.x.value, m.y.value) == approx((1, 1))


def test_a_log_of_a_variable_with_no_value():
    m = pyo.ConcreteModel()
    m.x = pyo.Var()
    m.f = pyo.Objective(expr=m.x - 3 * pyo.log(m.x))
    solvers.solve(m)
    assert m.x.value == approx(3)


@pytest.mark.parametrize("in_logs", [False, True])
@BOTH_WAYS
def test_growth_model_has_its_closed_form(in_logs, options):
    m = growth.build(in_logs=in_logs)
    solution = solvers.solve(m, options)
    assert solution.value(m.capital).tolist() == approx(growth.capital_path(), rel=1e-6)
    marginal_utility = 0.95 ** np.arange(40) / solution.value(m.consumption)
    assert solution.dual(m.budget).tolist() == approx(marginal_utility.tolist(), rel=1e-6)


def test_late_periods_are_exact_however_little_they_weigh():
    m = growth.build(periods=1200, in_logs=True)
    solution = solvers.solve(m)
    assert solution.value(m.capital).tolist() == approx(growth.capital_path(1200), rel=1e-6)


@pytest.mark.parametrize(
    ("name", "at"),
    [(name, 0.4) for name in ("exp", "log", "log10", "sqrt", "sin", "cos", "tan", "sinh", "cosh")]
    + [(name, 0.4) for name in ("tanh", "asin", "acos", "atan", "asinh", "atanh")]
    + [("acosh", 1.4)],
)
def test_every_smooth_function_in_a_square_system(name, at):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=at + 0.1)
    m.level = pyo.Param(initialize=getattr(math, name)(at), mutable=True)
    m.equation = pyo.Constraint(expr=getattr(pyo, name)(m.x) == m.level)
    solution = solvers.solve(m)
    slope = (getattr(math, name)(at + 1e-6) - getattr(math, name)(at - 1e-6)) / 2e-6
    assert m.x.value == approx(at)
    assert solution.derivatives(m.x, [m.level])["level"] == approx(1 / slope, rel=1e-6)


def test_blocks_fixed_variables_and_deactivated_parts():
    m = pyo.ConcreteModel()
    m.shift = pyo.Var(within=pyo.Integers)
    m.shift.fix(2)
    m.unused = pyo.Var(within=pyo.Binary, initialize=1)

    @m.Block([1, 2, 3])
    def part(b, i):
        b.x = pyo.Var()
        b.gap = pyo.Expression(expr=b.x - i - m.shift)
        b.cap = pyo.Constraint(expr=b.x <= 0)

    m.part[1].deactivate()
    m.part[2].cap.deactivate()
    m.off = pyo.Objective(expr=m.part[1].x)
    m.off.deactivate()
    m.trivial = pyo.Constraint(expr=m.shift**2 == 4)
    m.f = pyo.Objective(expr=sum(b.gap**2 for b in m.part.values()))
    solvers.solve(m)
    assert [b.x.value for b in m.part.values()] == approx([3, 4, 0], abs=1e-7)
    assert (m.shift.value, m.unused.value) == (2, 1)


def test_solve_sees_changes_of_structure():
    m = pyo.ConcreteModel()
    m.x = pyo.Var([0, 1, 2])
    m.floor = pyo.Constraint([0, 1, 2], rule=lambda m, i: m.x[i] >= i)
    m.f = pyo.Objective(expr=sum(v**2 for v in m.x.values()))
    solvers.solve(m)
    m.floor[1].set_value(m.x[1] >= 7)
    m.floor[2].deactivate()
    m.x[0].fix(3)
    assert solvers.solve(m).objective == approx(9 + 49)


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
@pytest.mark.parametrize(
    "write",
    [
        lambda m: m.x + m.y == m.b,
        lambda m: m.b == m.x + m.y,
        lambda m: m.x + m.y <= m.b,
        lambda m: -m.x - m.y >= -m.b,
        lambda m: pyo.inequality(-9, m.x + m.y, m.b),
        lambda m: (m.b, m.x + m.y, m.b),
    ],
)
@BOTH_WAYS
def test_a_dual_is_the_objectives_slope_in_the_bound(sense, write, options):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(), pyo.Var()
    m.b = pyo.Param(initialize=2.0, mutable=True)
    m.f = pyo.Objective(expr=int(sense) * ((m.x - 3) ** 2 + (m.y - 3) ** 2), sense=sense)
    m.c = pyo.Constraint(rule=write)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    solution = solvers.solve(m, options)
    # The objective is +-(6 - b)^2 / 2; in one form the bound is -b.
    slope = -4 * int(sense) * (-1 if pyo.value(m.c.body) < 0 else 1)
    assert (solution.dual(m.c), m.dual[m.c]) == approx((slope, slope), rel=1e-6)


def test_duals_of_a_linear_programme_and_its_bounds():
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(bounds=(0, 4)), pyo.Var(bounds=(0, None))
    m.f = pyo.Objective(expr=9 * m.x + 5 * m.y, sense=pyo.maximize)
    m.slack = pyo.Constraint(expr=2 * m.y <= 12)
    m.tight = pyo.Constraint(expr=3 * m.x + 2 * m.y <= 18)
    m.ipopt_zU_out = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    solution = solvers.solve(m)
    assert (solution.dual(m.tight), solution.dual(m.slack)) == approx((2.5, 0))
    assert (solution.bound_dual(m.x), m.ipopt_zU_out[m.x]) == approx((1.5, 1.5))


def test_long_sums_and_deeply_shared_expressions():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(200), initialize=0)
    m.z = pyo.Var(initialize=0.5)
    m.chain = pyo.Expression(range(1500))
    m.chain[0] = m.z
    for i in range(1, 1500):
        m.chain[i] = (m.chain[i - 1] + m.chain[i - 1]) / 2
    m.c = pyo.Constraint(expr=m.chain[1499] == 3)
    m.f = pyo.Objective(expr=-(-sum((m.x[i] - i) ** 2 for i in m.x) * 2) / 7)
    solution = solvers.solve(m)
    assert solution.value(m.x).tolist() == approx(list(range(200)), abs=1e-6)
    assert m.z.value == approx(3)


def test_constraints_are_compiled_by_family():
    counts = [len(solvers.Solver(growth.build(n))._program.rows.families) for n in (50, 500)]
    assert counts[0] == counts[1] < 8


def test_kinks_in_parameters_and_units_are_fine():
    m = pyo.ConcreteModel()
    m.p = pyo.Param(initialize=-2.5, mutable=True)
    m.x = pyo.Var(within=pyo.NonNegativeReals, bounds=(m.p, None))
    target = abs(m.p) + pyo.floor(m.p) + pyo.Expr_if(pyo.inequality(-3, m.p, 0), 4, 9)
    m.f = pyo.Objective(expr=(m.x - target) ** 2)
    assert solvers.solve(m).value(m.x) == approx(3.5)


def test_a_discretised_differential_equation():
    m = pyo.ConcreteModel()
    m.t = ContinuousSet(bounds=(0, 1))
    m.y = pyo.Var(m.t, initialize=1)
    m.slope = DerivativeVar(m.y)
    m.ode = pyo.Constraint(m.t, rule=lambda m, t: m.slope[t] == m.y[t])
    m.y[0].fix(1)
    with pytest.raises(solvers.ModelError, match="discretise"):
        solvers.solve(m)
    pyo.TransformationFactory("dae.collocation").apply_to(m, nfe=10, ncp=3)
    solvers.solve(m)
    assert m.y[1].value == approx(math.e)


def test_a_variable_in_logs_may_end_at_zero_and_come_back():
    m = pyo.ConcreteModel()
    m.price = pyo.Param(initialize=-1.0, mutable=True)
    m.effort, m.rest = (pyo.Var(within=pyo.PositiveReals, initialize=0.5) for _ in range(2))
    m.income = pyo.Var(initialize=1.0)
    m.time = pyo.Constraint(expr=m.effort + m.rest == 1)
    m.earn = pyo.Constraint(expr=m.income == m.price * m.effort**0.5 + m.rest)
    m.f = pyo.Objective(expr=m.income, sense=pyo.maximize)
    solvers.use_logs(m.effort, m.rest)
    solvers.solve(m)
    assert m.effort.value < 1e-12
    m.price, m.effort.value = 1.0, 1e-40
    solvers.solve(m)
    assert m.effort.value == approx(0.25)


def test_pyomos_solver_factory():
    m = hs71()
    solver = pyo.SolverFactory("demecon")
    assert solver.available()
    assert pyo.check_optimal_termination(solver.solve(m))
    assert pyo.value(m.cost) == approx(17.0140173)
    m = hs71()
    solver.options["max_iter"] = 1
    results = solver.solve(m)
    assert results.solver.termination_condition == pyo.TerminationCondition.maxIterations
    assert m.x[1].value == 5


def test_nothing_is_printed_and_no_options_file_is_read(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "ipopt.opt").write_text("max_iter 1\nprint_level 5\n")
    solvers.solve(hs71())
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("repeats", [1, 3])
def test_repeated_equations_do_not_hide_the_objective(repeats):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(initialize=0.5), pyo.Var(initialize=0.5)
    m.same = pyo.Constraint(range(1, repeats + 2), rule=lambda m, k: k * (m.x + m.y) == k)
    m.f = pyo.Objective(expr=(m.x - 5) ** 2 + m.y**2)
    solvers.solve(m)
    assert (m.x.value, m.y.value) == approx((3, -2))


@pytest.mark.parametrize("wealth", [1e2, 1e4, 1e5, 1e7])
def test_utility_in_dollars_is_tiny_but_still_maximised(wealth):
    m = pyo.ConcreteModel()
    m.c = pyo.Var([0, 1], bounds=(1, None), initialize=wealth / 10)
    m.budget = pyo.Constraint(expr=m.c[0] + m.c[1] <= wealth)
    m.u = pyo.Objective(expr=-(m.c[0] ** -2) / 2 - m.c[1] ** -2 / 4, sense=pyo.maximize)
    solvers.solve(m)
    assert m.c[0].value == approx(wealth / (1 + 0.5 ** (1 / 3)), rel=1e-5)


def test_numbers_too_large_for_an_absolute_tolerance():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=1e10)
    m.c = pyo.Constraint(expr=m.x**2 == 2e20)
    solvers.solve(m)
    assert m.x.value == approx(math.sqrt(2e20), rel=1e-12)


def test_a_polynomial_from_zero_and_inequalities_with_nothing_free():
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(initialize=0), pyo.Var()
    m.y.fix(1)
    m.series = pyo.Constraint(expr=sum(0.5 * m.x**i for i in range(40)) == 1)
    m.met, m.empty = pyo.Constraint(expr=m.y <= 1), pyo.Constraint(expr=pyo.Constraint.Feasible)
    solution = solvers.solve(m)
    assert (m.x.value, solution.dual(m.met), solution.dual(m.empty)) == approx((0.5, 0, 0))
    m.y.fix(1.5)
    with pytest.raises(solvers.SolveError, match=r"met: off by 0\.5"):
        solvers.solve(m)


def test_ipopts_options_in_any_spelling(capfd):
    spelt = {"max_cpu_time": 10, "tol": "1e-7", "max_iter": 50.0, "mu_init": np.float32(0.1)}
    assert solvers.solve(hs71(), solvers.Options(ipopt=spelt)).objective == approx(17.0140173)
    assert capfd.readouterr().out == ""
