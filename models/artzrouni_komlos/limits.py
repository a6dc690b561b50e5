"""The limits of the escape region, found by IPOPT."""

import math
from dataclasses import dataclass

import numpy as np

import solvers
from models.artzrouni_komlos import model
from models.artzrouni_komlos.parameters import Parameters
from models.artzrouni_komlos.regions import Region


@dataclass(frozen=True)
class Limits:
    """In millions. NaN where no state escapes, or no split of the total does."""

    dividing_urban_population: float
    largest_rural_population: float = math.nan
    largest_population: float = math.nan
    split_rural_low: float = math.nan
    split_rural_high: float = math.nan
    split_urban_low: float = math.nan
    split_urban_high: float = math.nan


def least_savings_rate(p: Parameters) -> float:
    problem = model.build(p)
    return solvers.solve(problem).value(problem.savings_rate)


def limits_of(region: Region, total: float) -> Limits:
    """An empty region is an answer, so it is recognised first and never left to fail a solve."""
    if region.cone() is None:
        return Limits(region.dividing_line)
    # Totals fall along C as the towns' share rises, so this corner has the largest total too.
    rural, urban = _optimum(model.largest_rural(region))
    if total > rural + urban:
        return Limits(region.dividing_line, rural, rural + urban)
    ends = np.array([_optimum(model.split(region, total, few)) for few in ("rural", "urban")])
    return Limits(region.dividing_line, rural, rural + urban, *np.sort(ends.T).ravel().tolist())


def _optimum(problem: model.ConcreteModel) -> tuple[float, float]:
    solution = solvers.solve(problem)
    return solution.value(problem.rural_population), solution.value(problem.urban_population)
