import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.artzrouni_komlos import Parameters, dynamics, ensemble
from models.toolkit import InputError
from tests.benchmarks.bench_artzrouni_komlos import plain_history


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"reading": "printed"},
        {"alpha1": 0.4, "beta1": 0.6, "p_i0": 1, "crisis_odds": 2, "crisis_delay": 3},
        {"crisis_scale": 1.5},
    ],
)
def test_arrays_follow_the_papers_equations_run_by_run(changes):
    p, runs = Parameters(**changes), 12
    shocks = list(dynamics.draw_shocks(np.random.default_rng(3), runs))
    ours = np.array(dynamics.stacked(dynamics.history(p, runs, shocks))[:5])
    for run in range(runs):
        plain = plain_history(p, [(u[run], v[run]) for u, v in shocks])
        np.testing.assert_allclose(ours[:, :-1, run].T, plain, rtol=1e-6, atol=1e-8)


def test_the_first_decade_by_hand():
    p = Parameters()
    first, second = dynamics.history(p, 1, [(np.array([0.5]), np.array([2.0]))])
    food = 0.213 * (0.4 * 6) ** 0.5 / 6
    shock = 0.1 * 2 / (1 + 4 * np.exp(-400 * (0.08 - food))) * np.exp(0.15 * (1 - 5))
    assert first.food_per_head[0] == pytest.approx(food)
    assert second.population[0] == pytest.approx(6 * (1.05 - shock))
    assert (second.urban_population[0], second.capital[0]) == (0, 0.4)


def test_a_crisis_without_a_shock_sends_all_growth_to_the_towns():
    _, second = dynamics.history(Parameters(), 1, [(np.ones(1), np.ones(1))])
    assert second.rural_population[0] == 6
    assert second.urban_population[0] == pytest.approx(0.3)


@settings(derandomize=True, deadline=None, max_examples=15)
@given(
    alpha1=st.floats(0.1, 0.9),
    beta1=st.floats(0.1, 0.9),
    crisis_scale=st.floats(0, 10),
    crisis_growth=st.floats(-0.7, 0.7),
    crisis_steepness=st.floats(0, 1e5),
    reading=st.sampled_from(["inferred", "printed"]),
)
def test_people_are_never_negative_capital_never_falls_and_the_dead_stay_dead(**values):
    runs = dynamics.stacked(ensemble.batch_history(Parameters(**values), 20, seed=0))
    assert np.isfinite(runs).all()
    assert min(runs.rural_population.min(), runs.urban_population.min()) >= 0
    assert (np.diff(runs.capital, axis=0) >= 0).all()
    assert not runs.population[1:][runs.population[:-1] == 0].any()


@pytest.mark.parametrize(
    ("changes", "cause"), [({"p_i0": 6}, "nobody to grow food"), ({"lambda2": 0.07}, "exceed 1")]
)
def test_values_that_do_not_go_together_are_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        Parameters(**changes)
