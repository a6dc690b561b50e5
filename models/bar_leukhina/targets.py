"""The English observations, and the moments that are made from them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

import data
from models import toolkit
from models.bar_leukhina.parameters import AFTER, BEFORE, PERIOD, YEARS

DEMOGRAPHY = ("adult_mortality", "child_mortality", "fertility")
SERIES = (*DEMOGRAPHY, "output_per_head", "population")
# A window's observations stand for its middle year only if they are centred about this well.
_MOST_OFF_CENTRE = 5


def observe(
    given: Mapping[str, Any] | None = None, used: tuple[str, ...] = SERIES
) -> toolkit.Observations:
    """The series that a verb uses, with the user's in place of those that `given` names."""
    annual, decades = data.bundled("england", "annual"), data.bundled("england", "decades")
    quantities = [
        data.Quantity("adult_mortality", "share", decades["adult_mortality"]),
        data.Quantity("child_mortality", "share", decades["child_mortality"]),
        data.Quantity("fertility", "per 1000", decades["fertility"]),
        data.Quantity(
            "output_per_head",
            "index",  # Only its growth is used.
            annual["output_per_head"],
            "England",
            ("GDP per capita",),
            rebase=True,
        ),
        data.Quantity("population", "people", annual["population"], "England"),
    ]
    observations = toolkit.observe([q for q in quantities if q.name in used], given)
    for name in observations.own:
        _check(name, observations[name])
    return observations


def _check(name: str, series: pd.Series) -> None:
    if series.index.dtype.kind not in "iu":
        raise toolkit.InputError(f"The series {name} must be indexed by whole years.")
    if series.loc[YEARS[0] - 5 : YEARS[-1] + PERIOD].empty:
        raise toolkit.InputError(f"The series {name} has no value between 1600 and 2005.")
    ceiling, wanted = (1, "a probability between 0 and 1") if "mortality" in name else (np.inf, "")
    for year, value in series[(series <= 0) | (series >= ceiling)].items():
        raise toolkit.InputError(
            f"{name} is {value:g} in {year}, but must be {wanted or 'positive and finite'}."
            " Correct it, or state the file's unit with --unit."
        )


def log_levels(series: pd.Series) -> pd.Series:
    """For each period's first year, the mean log of the observations within 12 years of it."""
    years = series.index.to_numpy()
    nearest = YEARS[0] + PERIOD * np.rint((years - YEARS[0]) / PERIOD).astype(int)
    points = pd.DataFrame({"level": np.log(series.to_numpy()), "offset": years - nearest})
    windows = points.groupby(nearest).mean()
    centred = windows["level"].where(windows["offset"].abs() <= _MOST_OFF_CENTRE)
    return centred.reindex(pd.Index(YEARS, name="year"))


def growth(series: pd.Series) -> pd.Series:
    """The rise in the log over the 25 years up to each year, where both ends are observed."""
    return log_levels(series).diff().dropna()


def rise(series: pd.Series) -> float:
    """The rise in the log from 1680 to 1880; NaN unless the series spans those years."""
    ends = np.interp([BEFORE, AFTER], series.index, np.log(series), left=np.nan, right=np.nan)
    return float(ends[1] - ends[0])


def population_gaps(paths: pd.DataFrame, observed: pd.Series) -> pd.Series:
    """The model's population over the observed, less 1, in the years to 1880 that both have."""
    return (paths["population"].loc[:AFTER] / observed - 1).dropna()
