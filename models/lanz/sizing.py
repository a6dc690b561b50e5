"""Fitting an economy that is not the size of the world."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product

import pandas as pd

from models.lanz.parameters import FIRST_YEAR, Parameters
from models.toolkit import FitOptions

# The paper's own starting values stand while the data agree with them this closely.
_AGREEMENT = 0.05
_LATEST_START = FIRST_YEAR + 5
_PAPER = Parameters()


def adapted(
    parameters: Parameters, options: FitOptions, series: Mapping[str, pd.Series]
) -> tuple[Parameters, FitOptions, list[str]]:
    """The starting stocks, first guesses and search ranges that suit the data, with notes."""
    parameters, notes = _starting_stocks(parameters, options, series)
    people, land = parameters.n0 / _PAPER.n0, parameters.x0 / _PAPER.x0
    if max(abs(people - 1), abs(land - 1)) <= _AGREEMENT:
        return parameters, options, notes
    # Births and clearing have diminishing returns, so their productivities carry units.
    declared = parameters.declarations()
    for name, elasticity, stock in (("chi", "zeta", people), ("psi", "epsilon", land)):
        if name not in (options.free or ()):
            continue
        if getattr(parameters, name) == getattr(_PAPER, name):
            guess = getattr(_PAPER, name) * stock / people ** getattr(parameters, elasticity)
            parameters = parameters.replace(**{name: guess})
        if name not in options.bounds:
            corners = product(declared[name].plausible or (), declared[elasticity].plausible or ())
            ends = [value * stock / people**power for value, power in corners]
            options = replace(options, bounds={**options.bounds, name: (min(ends), max(ends))})
            notes.append(
                f"For this economy's size, {name} may be {min(ends):.3g} to {max(ends):.3g}."
            )
    return parameters, options, notes


def _starting_stocks(
    parameters: Parameters, options: FitOptions, series: Mapping[str, pd.Series]
) -> tuple[Parameters, list[str]]:
    changes, notes = {}, []
    for name, stock in (("n0", "population"), ("x0", "cropland")):
        given = getattr(parameters, name)
        for year, value in series[stock].head(1).items():
            if year > _LATEST_START:
                notes.append(f"{stock} starts in {year}, so {name} stays {given:g}: check it.")
            elif abs(value / given - 1) <= _AGREEMENT:
                continue
            elif name in options.fixed:
                notes.append(f"{name} is set to {given:g}, but {stock} was {value:.4g} in {year}.")
            else:
                changes[name] = value
                notes.append(f"{name} is {value:.4g}, the data's {stock} in {year}, not {given:g}.")
    return parameters.replace(**changes), notes
