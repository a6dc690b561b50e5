import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solvers
from models.artzrouni_komlos import Parameters, build, escape
from models.artzrouni_komlos.limits import least_savings_rate, limits_of
from models.artzrouni_komlos.regions import Region
from models.toolkit import InputError

exponents = st.floats(0.15, 0.85)


def stays_fed(p, savings, capital, rural, urban):
    """Equations (1) to (5), forward for long enough to converge."""
    fed = True
    for _ in range(3000):
        fed &= p.c2 * capital**p.beta1 * rural ** (1 - p.beta1) >= p.s_star * (rural + urban)
        capital = capital + savings * p.c1 * capital**p.alpha1 * urban ** (1 - p.alpha1)
        rural, urban = rural * (1 + p.r_star), urban * (1 + p.r_star)
    return fed


def test_build_solves_as_it_is_to_equation_21():
    model = build()
    solvers.solve(model)
    assert model.savings_rate.value == pytest.approx(2 * 0.05 * 0.08 / (1.3 * 0.213))
    assert model.urban_population.value == pytest.approx(0.5)


@pytest.mark.parametrize("capital", [100, 150])
def test_limits_match_the_papers_closed_forms(capital):
    theta_1, theta_2 = 0.04 * 1.3 / capital**0.5, 0.213 * capital**0.5 / 0.08
    phi = (1.3 * 0.213 * 0.04 / (0.05 * 0.08)) ** 2 - 2
    slope, line = (phi + math.sqrt(phi**2 - 4)) / 2, (0.05 / theta_1) ** 2
    found = escape(capital=capital).results
    assert found["dividing_urban_population"] == pytest.approx(line)
    assert found["largest_rural_population"] == pytest.approx(line * slope)
    assert found["split_rural_low"] == pytest.approx((300 / theta_2) ** 2)
    assert found["split_rural_high"] == pytest.approx(300 * slope / (1 + slope))
    assert found["split_urban_low"] == pytest.approx(300 - found["split_rural_high"])
    assert found["split_urban_high"] == pytest.approx(300 - found["split_rural_low"])


@settings(derandomize=True, deadline=None, max_examples=15)
@given(alpha1=exponents, beta1=exponents)
def test_least_savings_for_any_exponents(alpha1, beta1):
    p = Parameters(alpha1=alpha1, beta1=beta1)
    best_food = p.c2 * beta1**beta1 * (1 - beta1) ** (1 - beta1)
    least = least_savings_rate(p)
    assert least == pytest.approx(
        p.r_star / p.c1 * (p.s_star / best_food) ** ((1 - alpha1) / beta1)
    )
    shares = np.append(np.linspace(0.01, 0.99, 99), beta1)
    assert stays_fed(p, 1.001 * least, 1e6, 1 - shares, shares).any()
    assert not stays_fed(p, 0.999 * least, 1e6, 1 - shares, shares).any()


@settings(derandomize=True, deadline=None, max_examples=15)
@given(alpha1=exponents, beta1=exponents, thrift=st.floats(1.05, 2), part=st.floats(0.05, 0.95))
def test_ipopts_limits_are_where_simulating_forward_changes(alpha1, beta1, thrift, part):
    p = Parameters(alpha1=alpha1, beta1=beta1)
    region = Region(p, 100.0, thrift * least_savings_rate(p))
    total = part * sum(region.outline()).max()
    found = limits_of(region, total)
    outside_and_inside = np.array([1 - 1e-4, 1 + 1e-4])

    rural = found.split_rural_low * outside_and_inside
    assert stays_fed(p, region.savings, 100.0, rural, total - rural).tolist() == [False, True]
    urban = found.split_urban_low * outside_and_inside
    assert stays_fed(p, region.savings, 100.0, total - urban, urban).tolist() == [False, True]

    rural = found.largest_rural_population / outside_and_inside[:, None]
    urban = region.dividing_line * np.geomspace(0.1, 10, 201)
    fed = stays_fed(p, region.savings, 100.0, *np.broadcast_arrays(rural, urban))
    assert fed.any(axis=1).tolist() == [False, True]


@pytest.mark.parametrize(("alpha1", "beta1"), [(0.5, 0.5), (0.3, 0.6), (0.7, 0.35)])
def test_regions_are_equations_15_to_18_and_agree_with_simulating_forward(alpha1, beta1):
    p, capital, savings = Parameters(alpha1=alpha1, beta1=beta1), 100.0, 0.06
    region, power = Region(p, capital, savings), beta1 / (1 - alpha1)
    rural, urban = np.random.default_rng(0).uniform(0, region.most_fed / 2, (2, 400))
    line = (p.r_star * capital ** (1 - alpha1) / (savings * p.c1)) ** (1 / (1 - alpha1))
    e1 = (urban >= line) & (
        urban <= p.c2 * capital**beta1 / p.s_star * rural ** (1 - beta1) - rural
    )
    left = p.c2 * (savings * p.c1) ** power * urban**beta1 * rural ** (1 - beta1)
    e2 = (urban <= line) & (left / (p.s_star * (rural + urban)) >= p.r_star**power)
    found = np.array([region.locate(*state) for state in zip(rural, urban, strict=True)])
    assert set(found) == {"E1", "E2", "neither"}
    np.testing.assert_array_equal(found, np.select([e1, e2], ["E1", "E2"], "neither"))
    np.testing.assert_array_equal(found != "neither", stays_fed(p, savings, capital, rural, urban))


@pytest.mark.parametrize(
    ("rural", "urban", "region", "last_year"),
    [(200, 120, "E1", 1000), (200, 60, "E2", 1000), (100, 200, "neither", 0)],
)
def test_a_state_is_placed_and_simulated_forward(rural, urban, region, last_year):
    run = escape(rural=rural, urban=urban)
    assert (run.results["region"], run.index[-1]) == (region, last_year)
    assert run.results["escapes"] == (run["food_per_head"] >= 0.08).all()
    assert ("onward" in run.figures()) == (last_year > 0)


def test_with_no_towns_the_crisis_comes_when_population_has_outgrown_capital():
    decades = math.log(0.213**2 * 100 / 0.08**2 / 300) / math.log(1.05)
    assert escape(rural=300, urban=0).results["years_to_crisis"] == 10 * math.ceil(decades)


def test_that_nothing_escapes_is_an_answer():
    too_little, too_many = escape(savings=0.028), escape(total=600)
    assert math.isnan(too_little.results["largest_rural_population"])
    assert "No state escapes" in too_little.record.warnings[0]
    assert math.isnan(too_many.results["split_rural_low"])
    assert "No split of 600" in too_many.record.warnings[0]
    assert len(too_little.figures()) == 3


@pytest.mark.parametrize(
    "options",
    [
        {"capital": 0},
        {"savings": 4},
        {"total": math.nan},
        {"rural": 100},
        {"rural": 100, "urban": -1},
        {"rural": 100, "urban": 100, "total": 300},
    ],
)
def test_bad_input_is_refused(options):
    with pytest.raises(InputError):
        escape(**options)


@pytest.mark.parametrize("changes", [{"alpha1": 0.99999}, {"beta1": 1e-4}])
def test_a_region_beyond_floating_point_is_a_failure(changes):
    with pytest.raises(solvers.SolveError, match="too large or too small"):
        escape(Parameters(**changes))
