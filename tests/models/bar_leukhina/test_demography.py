import numpy as np
import pandas as pd
import pytest
from scipy.special import logit

import data
from models.bar_leukhina import Parameters, demography, targets
from models.bar_leukhina.parameters import YEARS
from models.toolkit import InputError

DECADES = data.bundled("england", "decades")


def process(given=None, **changes):
    return demography.Records(targets.observe(given)).process(Parameters(**changes)).table()


def test_a_period_weighs_its_decades_as_footnote_21_does():
    observed = process(mortality="observed")
    adult = DECADES["adult_mortality"]
    assert observed["mu"][1880] == pytest.approx(logit(adult[[1880, 1890, 1900]]) @ [0.4, 0.4, 0.2])
    assert observed["mu"][1855] == pytest.approx(logit(adult[[1850, 1860, 1870]]) @ [0.2, 0.4, 0.4])
    fertility = DECADES["fertility"][[1880, 1890, 1900]] @ [0.4, 0.4, 0.2]
    assert observed["children_per_adult"][1880] == pytest.approx(fertility * 25 / 2000)


def test_the_series_part_in_1780_and_end_five_years_against_twenty_five():
    paper, observed = process(), process(mortality="observed")
    np.testing.assert_allclose(paper["mu"].loc[:1755], observed["mu"].loc[:1755])
    assert paper["mu"][1605] == pytest.approx(logit(0.4))
    assert paper["zeta"][1605] == pytest.approx(0.82)
    survival = (1 - paper["adult_mortality"][1880]) ** 5
    assert survival == pytest.approx(1 - observed["adult_mortality"][1880], abs=0.01)
    np.testing.assert_allclose(paper["child_mortality"], observed["child_mortality"], rtol=0.05)


def test_the_default_shock_is_what_the_papers_fall_in_variation_implies():
    last = process()["standard_deviation"].iloc[-1]
    assert Parameters().sigma_omega == round(0.40 * (last / 4.98) / (1 - 0.9), 2)


def test_variance_is_proportional_to_the_number_of_regions():
    one, five = (process(j=j)["standard_deviation"] for j in (1, 5))
    np.testing.assert_allclose(five**2, 5 * one**2)


def test_early_observations_replace_the_assumptions_and_leave_later_decades():
    own = pd.Series([0.35, 0.42, 0.38, 0.45, 0.36, 0.41], range(1600, 1660, 10))
    table = process({"adult_mortality": own})
    assert table["standard_deviation"][1605] ** 2 == pytest.approx(logit(own).var() * 10 * 5 / 25)
    assert table["mu"][1630] == pytest.approx(logit(own[[1630, 1640, 1650]]) @ [0.4, 0.4, 0.2])
    assert table["mu"][1880] == process()["mu"][1880]


@pytest.mark.parametrize(
    ("name", "values", "years", "message"),
    [
        ("adult_mortality", [0.4, 1.0], [1700, 1710], "probability"),
        ("fertility", [130, -1], [1700, 1710], "positive"),
        ("fertility", [130, 120], [1200, 1210], "no value between"),
        ("child_mortality", [0.3, 0.3], ["a", "b"], "whole years"),
    ],
)
def test_impossible_series_are_refused(name, values, years, message):
    with pytest.raises(InputError, match=message):
        targets.observe({name: pd.Series(values, years)})


@pytest.mark.parametrize("step", [1, 5, 25])
def test_moments_recover_a_steady_growth_rate_at_any_frequency(step):
    years = np.arange(1555, 2031, step)
    growth = targets.growth(pd.Series(7 * np.exp(0.004 * years), years))
    assert list(growth.index) == list(YEARS[1:])
    np.testing.assert_allclose(growth, 0.1)
