"""Scenarios, the backtest, the horizon and sweeps."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx  # noqa: PT013

from estimation import Execution
from models import lanz
from models.lanz import cases, set_ups, targets
from models.lanz.counterfactual import consumption_equivalent
from models.toolkit import FitOptions, InputError

SHORT = lanz.Parameters(horizon=160)
LOSS = {"from": 2040, "until": 2044, "set": {"harvest": 0.8}}
CASES = [
    {"name": "Nothing", "from": 2025, "scale": {"xi": 1}},
    {"name": "Surprise", **LOSS},
    {"name": "Announced", "announced": 2025, **LOSS},
    {"name": "Too low", "from": 2030, "announced": 2025, "set": {"x_max": 1.2}},
    {"name": "Ceiling", "from": 2050, "announced": 2025, "set": {"x_max": 1.5}},
    {"name": "=From the start <b>$", "set": {"omega": 0.05, "n0": 3.2}},
]


@pytest.fixture(scope="module")
def run():
    return lanz.scenarios({"case": CASES}, SHORT)


def case(run, name):
    return run[run["case"] == name].drop(columns="case")


def test_a_case_that_changes_nothing_is_the_baseline(run):
    pd.testing.assert_frame_equal(case(run, "Nothing"), case(run, "Baseline"), rtol=1e-5, atol=1e-8)
    assert run.results["cases"]["Nothing"]["consumption_equivalent"] == approx(0, abs=1e-7)


def test_a_case_from_1960_is_a_plain_solve(run):
    plain = lanz.solve(SHORT.replace(omega=0.05, n0=3.2)).loc[:2100]
    assert case(run, CASES[-1]["name"]).gdp.tolist() == approx(plain.gdp.tolist(), rel=1e-6)


def test_only_an_announced_loss_is_prepared_for(run):
    base, surprise, announced = (
        case(run, n).capital for n in ("Baseline", "Surprise", "Announced")
    )
    assert surprise.loc[:2040].tolist() == approx(base.loc[:2040].tolist())
    assert announced.loc[:2025].tolist() == approx(base.loc[:2025].tolist())
    assert surprise[2042] < base[2042]
    assert announced[2040] > 1.01 * base[2040]
    assert run.results["cases"]["Surprise"]["consumption_equivalent"] < 0


def test_an_impossible_ceiling_says_so_and_loses_no_other_case(run):
    failed = run.results["cases"]["Too low"]
    least = case(run, "Baseline").at[2025, "cropland"] * 0.98**5
    assert failed["status"] == "failed"
    assert f"in 2030 is below the {least:.4g} that must remain" in failed["message"]
    assert set(run["case"]) == {"Baseline", *(c["name"] for c in CASES)} - {"Too low"}
    assert case(run, "Ceiling").cropland.loc[2050:].max() == approx(1.5)


def test_the_consumption_equivalent_of_more_consumption_is_that_much(table_1):
    each = 1.07 * table_1.consumption / table_1.population
    welfare = (0.99 ** np.arange(400) * table_1.population**0.99 * (1 - 1 / each)).sum()
    assert consumption_equivalent(lanz.Parameters(), table_1, welfare) == approx(0.07)


def test_the_saved_tables_load_in_pyam_and_keep_text_as_text(run, tmp_path):
    report = run.save(tmp_path).read_text(encoding="utf-8")
    assert "&lt;b&gt;$" in report
    assert "<b>" not in report
    assert "\n=From" not in (tmp_path / "differences.csv").read_text(encoding="utf-8")
    import pyam  # Here, because it takes seconds to load.

    loaded = pyam.IamDataFrame(tmp_path / "iamc.csv")
    people = loaded.filter(scenario="Surprise", variable="Population", year=2100).data
    assert people[["unit", "region"]].iloc[0].tolist() == ["million", "World"]
    assert people["value"].item() == approx(1000 * case(run, "Surprise").at[2100, "population"])


def test_paths_are_linear_between_their_years():
    given = {"Name": "x", "FROM": 2020, "until": 2060, "Scale": {" Xi": {"2040": 0.5, "2030": 2}}}
    (read,) = cases.read({"case": [given]}, SHORT)
    years = [2020, 2025, 2030, 2035, 2050, 2060, 2061]
    assert (read.paths["xi"][years] / 0.4).tolist() == approx([1, 1.5, 2, 1.25, 0.5, 0.5, 1])


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"set": {"harvst": 1}}, "Did you mean harvest"),
        ({"form": 2030}, "Did you mean from"),
        ({"set": {"delta_n": {"2030": 1.5}}}, "delta_n = 1.5 is out of range"),
        ({"set": {"xi": "lots"}}, "must be a number"),
        ({"from": 1900}, "from must be a year"),
        ({"from": 2030, "announced": 2040}, "must run in order"),
        ({"from": 2030, "set": {"n0": 4}}, "value in 1960"),
        ({"set": {"horizon": 100}}, "cannot change horizon"),
        ({"name": "baseline"}, "is taken"),
        ({"name": ""}, "needs a name"),
    ],
)
def test_bad_cases_are_refused(given, words):
    with pytest.raises(InputError, match=words):
        lanz.scenarios({"case": [{"name": "x", **given}]})


def test_nothing_after_a_cutoff_reaches_its_fit():
    observed = targets.observe().series
    changed = {name: s * np.where(s.index > 2000, 1.5, 1) for name, s in observed.items()}
    setup = {"cutoffs": (1990, 2000), "candidates": {"two": FitOptions(free=["chi", "psi"])}}
    one, other = (lanz.backtest(SHORT, data=data, **setup) for data in (None, changed))
    assert one["predicted"].tolist() == other["predicted"].tolist()
    assert one.results["best"]["chosen_on"] == other.results["best"]["chosen_on"]
    assert one["observed"].tolist() != other["observed"].tolist()
    naive = one.query("forecast == 'same increase' and series == 'population' and cutoff == 2000")
    people = observed["population"]
    assert naive.at[2010, "predicted"] == approx(2 * people[2000] - people[1990])


@pytest.mark.slow
def test_the_forecast_preset_is_what_the_backtest_chooses():
    assert (
        lanz.backtest(execution=Execution(workers=2)).results["best"]["set_up"] == set_ups.FORECAST
    )


def test_the_horizon_found_is_the_shortest_that_meets_the_tolerance():
    p = lanz.Parameters(horizon=100, beta=0.95)
    run = lanz.horizon(p, until=2000, tolerance=1e-3)
    needed, tried = run.results["horizon_needed"], run.tables["horizons"]["largest_error"]
    assert tried[needed] <= 1e-3 < tried[needed - 25]
    assert run.results["restart_error"] < 1e-6
    short, long = (lanz.solve(p.replace(horizon=n)).at[2000, "population"] for n in (100, 600))
    assert run.at[2000, "population"] == approx(abs(short / long - 1), rel=1e-3)


def test_a_sweep_gives_what_solve_gives():
    rows = pd.DataFrame(
        {"Sigma": [1.0, None, 0.4], "x_max": [3, 1.6, 3], "horizon": [160, 160, 150]}
    )
    swept = lanz.sweep(rows, SHORT)
    for row in swept.itertuples():
        solved = lanz.solve(SHORT.replace(sigma=row.sigma, x_max=row.x_max, horizon=row.horizon))
        expected = [solved.at[2050, "population"], *solved.loc[2100, ["population", "cropland"]]]
        assert [row.population_2050, row.population_2100, row.cropland_2100] == approx(
            expected, rel=1e-6
        )
    assert swept["sigma"].tolist() == [1.0, 0.6, 0.4]
