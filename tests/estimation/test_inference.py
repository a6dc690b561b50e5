import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from estimation import Settings, estimate
from tests.estimation import toys

LOCAL = Settings(draws=0, profile_points=0)


def coverage(persistence, samples):
    hits = []
    for seed in range(samples):
        problem = toys.problem(observed=toys.noisy(seed, persistence), start=toys.TRUTH)
        table = estimate(problem, LOCAL).estimates
        hits.append([table.at[n, "low"] <= v <= table.at[n, "high"] for n, v in toys.TRUTH.items()])
    return np.mean(hits)


def test_intervals_cover_the_truth_under_persistent_errors():
    assert 0.88 <= coverage(0.7, 60) < 1


@pytest.mark.slow
@pytest.mark.parametrize("persistence", [0.0, 0.5, 0.8, 0.9])
def test_coverage_at_every_persistence(persistence):
    found = coverage(persistence, 300)
    print(f"persistence {persistence}: {found:.1%} covered")
    assert 0.88 <= found <= 0.99


def test_a_combination_that_the_data_cannot_see_is_named():
    def summed(values):
        return toys.curves(
            {"level": 2.0, "rate": values["a"] + values["b"], "bend": values["bend"]}
        )

    bounds = {"a": (0, 1), "b": (0, 1), "bend": (-1, 2)}
    fit = estimate(toys.problem(summed, toys.noisy(0), bounds=bounds), LOCAL)
    (combination,) = fit.identification.query("not identified")["combination"]
    assert combination in ("0.71 a -0.71 b", "0.71 b -0.71 a")
    assert fit.estimates["standard_error"].isna().tolist() == [True, True, False]


def test_sensitivity_is_what_refitting_finds():
    fit = estimate(toys.problem(), LOCAL)
    raised = estimate(toys.problem(observed=toys.curves(toys.TRUTH) * [1, 1.001]), LOCAL)
    moves = [10 * (raised.values[name] - value) for name, value in fit.values.items()]
    assert fit.sensitivity["people"].tolist() == approx(moves, rel=0.02)


def test_an_estimate_at_a_bound_is_said_plainly():
    fit = estimate(toys.problem(bounds={**toys.BOUNDS, "bend": (-1, 0.3)}), LOCAL)
    assert "bend = 0.3 is at its upper bound" in fit.warnings[0]
    assert np.isnan(fit.estimates.at["bend", "low"])


def test_a_profile_is_the_loss_with_the_others_refitted():
    observed = toys.noisy(3)
    fit = estimate(toys.problem(observed=observed), Settings(draws=0, profile_points=2))
    profile = fit.profiles.query("parameter == 'rate'")
    assert profile["value"].is_monotonic_increasing
    assert profile["loss"].argmin() == 2
    rate, loss = profile.iloc[-1][["value", "loss"]]
    others = {name: toys.BOUNDS[name] for name in ("level", "bend")}
    held = toys.problem(lambda v: toys.curves({**v, "rate": rate}), observed, bounds=others)
    assert loss == approx(estimate(held, LOCAL).loss, rel=0.01)
