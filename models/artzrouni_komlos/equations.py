"""The economy's functions. Numbers refer to the paper's equations.

`p` is anything that has the parameters as attributes. `urban` is the population of the
capital-producing sector, P_I, and `rural` that of the subsistence sector, P_A. Production and
the escape conditions serve both Pyomo and NumPy; only simulations need the crisis mechanism.
"""

from typing import Any

import numpy as np


def urban_output(p: Any, capital: Any, urban: Any) -> Any:
    """Equation (1)."""
    return p.c1 * capital**p.alpha1 * urban ** (1 - p.alpha1)


def food_per_head(p: Any, capital: Any, rural: Any, population: Any) -> Any:
    """Equations (2) and (5)."""
    return p.c2 * capital**p.beta1 * rural ** (1 - p.beta1) / population


def shock_chance(p: Any, shortage: Any) -> Any:
    """Equation (10), where `shortage` is S* - S."""
    return 1 / (1 + p.crisis_odds * np.exp(-p.crisis_steepness * shortage))


def shock_size(p: Any, half_normal: Any, chance: Any, crisis_length: Any) -> Any:
    """Equation (11), in either reading."""
    worsening = np.exp(p.crisis_growth * (crisis_length - p.crisis_delay))
    if p.reading == "printed":
        worsening = 1 + worsening
    return p.crisis_scale * half_normal * chance * worsening


def balanced_capital(p: Any, savings: Any, urban: Any) -> Any:
    """The capital that grows at r_star, as population does: equation (15) solved for K."""
    return urban * (savings * p.c1 / p.r_star) ** (1 / (1 - p.alpha1))


def long_run_food(p: Any, savings: Any, rural: Any, urban: Any) -> Any:
    """What food per head tends to without crises. Equation (18) says that it is at least S*."""
    return food_per_head(p, balanced_capital(p, savings, urban), rural, rural + urban)


def escapes(p: Any, savings: Any, capital: Any, rural: Any, urban: Any) -> Any:
    """Whether a state lies in E1 or E2, and so never meets another crisis.

    Food per head moves monotonically from today's value to its limit, so the two regions
    together are where both are enough. In E1 the first is the lower; in E2, the second.
    """
    today = food_per_head(p, capital, rural, rural + urban)
    return (today >= p.s_star) & (long_run_food(p, savings, rural, urban) >= p.s_star)
