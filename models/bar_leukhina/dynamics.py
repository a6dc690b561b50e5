"""Section 2.5: the equilibrium, period by period, for many histories at once."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from models.bar_leukhina import equations
from models.bar_leukhina.choice import time_shares
from models.bar_leukhina.demography import CHANCES, Array, Process
from models.bar_leukhina.parameters import YEARS, Parameters

# Equation (1) lets child mortality pass 1 wherever zeta does.
HIGHEST_CHILD_MORTALITY = 0.99


@dataclass(frozen=True)
class Period:
    """One period. Each array is regions by histories; growth is to the next period."""

    young: Array
    population: Array
    output: Array
    young_output: Array
    young_land: Array
    tfp: Array
    innovation_time: Array
    future_weight: Array
    absorption: Array
    inflow: Array
    transmission: Array
    tfp_growth: Array
    adult_mortality: Array
    child_mortality: Array


def draw_shocks(generator: np.random.Generator, regions: int, runs: int) -> Array:
    """Standard normals, periods by regions by histories. More runs leave the first as they were."""
    shocks = generator.standard_normal((runs, len(YEARS), regions))
    return np.ascontiguousarray(shocks.transpose(1, 2, 0))


def periods(p: Parameters, process: Process, shocks: Array) -> Iterator[Period]:
    """Identical regions start with the age structure of balanced growth, and then draw apart."""
    ones, land = np.ones(shocks.shape[1:]), p.land / p.j
    earlier = process.mortality(0, 0 * ones)
    old = equations.old_per_young(process.fertility[0], process.zeta[0] * earlier, earlier)
    young = p.n0 / p.j / equations.population(1, old, process.fertility[0])
    old, tfp = old * young, p.a0 * ones
    for t, (shock, fertility) in enumerate(zip(shocks, process.fertility, strict=True)):
        absorption = p.tau
        if p.diffusion == "density":
            absorption = equations.absorption(p, (young + old).sum(axis=0))
        inflow = equations.inflow(absorption, tfp.max(axis=0), tfp)
        weight = _future_weight(p, process, t, earlier) * ones
        innovating, producing = time_shares(p, weight, inflow)
        young_land = equations.holding(land, young)
        young_output = equations.output(p, tfp, producing, young_land)
        old_output = equations.output(p, tfp, 1, equations.holding(land, old))

        # The shock comes at the end of the period, after every choice.
        drawn = p.shocks == "regional"
        mortality = process.mortality(t, shock) if drawn else process.expected_mortality(t) * ones
        child_mortality = np.minimum(process.zeta[t] * mortality, HIGHEST_CHILD_MORTALITY)
        transmission = _transmission(p, process, earlier, mortality) * ones
        tfp_growth = transmission * equations.augmentation(p, innovating, inflow)
        yield Period(
            young=young,
            population=equations.population(young, old, fertility),
            output=young * young_output + old * old_output,
            young_output=young_output,
            young_land=young_land,
            tfp=tfp,
            innovation_time=innovating,
            future_weight=weight,
            absorption=absorption * ones,
            inflow=inflow,
            transmission=transmission,
            tfp_growth=tfp_growth,
            adult_mortality=mortality,
            child_mortality=child_mortality,
        )
        old = equations.old_next(young, mortality)
        young = equations.young_next(young, fertility, child_mortality)
        tfp, earlier = tfp * tfp_growth, mortality


def _transmission(p: Parameters, process: Process, earlier: Any, mortality: Any) -> Any:
    if p.destruction == "fixed":
        earlier = mortality = process.expected_mortality(0)
    return equations.transmission(p, earlier, mortality)


def _future_weight(p: Parameters, process: Process, t: int, earlier: Array) -> Any:
    outcomes = process.outcomes(t)
    if p.destruction == "current":
        return equations.future_weight(p, earlier, zip(CHANCES, outcomes, strict=True))
    knowledge = equations.knowledge_weight(p, _transmission(p, process, earlier, outcomes))
    return p.beta * knowledge * (CHANCES @ equations.survival_weight(p, outcomes))
