"""Cases in the IAMC's format, which pyam and the scenario databases read."""

from collections.abc import Mapping

import pandas as pd

_MODEL = "demecon Lanz-Dietz-Swanson"
_MONEY = "billion Int$1990/yr"
# Our column: the IAMC's name, its unit, and the factor into that unit.
_VARIABLES = {
    "population": ("Population", "million", 1000),
    "gdp": ("GDP|PPP", _MONEY, 1000),
    "consumption": ("Consumption", _MONEY, 1000),
    "investment": ("Investment", _MONEY, 1000),
    "capital": ("Capital Stock", "billion Int$1990", 1000),
    "output_agriculture": ("Value Added|Agriculture", _MONEY, 1000),
    "cropland": ("Land Cover|Cropland", "million ha", 1000),
    "tfp_manufacturing": ("Total Factor Productivity|Manufacturing", "Index (1960 = 1)", 1),
    "tfp_agriculture": ("Total Factor Productivity|Agriculture", "Index (1960 = 1)", 1),
}


def table(cases: Mapping[str, pd.DataFrame], region: str) -> pd.DataFrame:
    """From paths that have TFP as an index."""
    return pd.DataFrame(
        {"model": _MODEL, "scenario": case, "region": region, "variable": variable, "unit": unit}
        | (factor * paths[column]).to_dict()
        for case, paths in cases.items()
        for column, (variable, unit, factor) in _VARIABLES.items()
    )
