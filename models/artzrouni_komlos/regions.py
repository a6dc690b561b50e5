"""The shape of section 4's escape region, for any exponents.

Along a ray from the origin the sectors' shares are fixed. Equation (18) depends on those shares
alone, so it admits a cone of rays, and equation (16) cuts each ray off at a largest total.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from models.artzrouni_komlos import equations
from models.artzrouni_komlos.dynamics import Array
from models.artzrouni_komlos.parameters import Parameters

# Log odds of the urban share beyond which a ray is, for every purpose, an axis.
_AXIS = 200.0


@dataclass(frozen=True)
class Region:
    """The states that escape, given capital and a constant savings rate."""

    p: Parameters
    capital: float
    savings: float

    @property
    def dividing_line(self) -> float:
        """P_I*: with more townspeople, capital outgrows population. E1 is above and E2 below."""
        return self.capital / equations.balanced_capital(self.p, self.savings, 1.0)

    @property
    def most_fed(self) -> float:
        """The largest population that has enough food today: C's end, where everyone farms."""
        return self.curve(-np.inf)[0].item()

    def locate(self, rural: float, urban: float) -> str:
        """E1, E2 or neither."""
        if not equations.escapes(self.p, self.savings, self.capital, rural, urban):
            return "neither"
        return "E1" if urban >= self.dividing_line else "E2"

    def cone(self) -> tuple[float, float] | None:
        """The log of urban over rural population on L1 and L2; None if no state escapes."""
        best = special.logit(self.p.beta1)
        if self._surplus(best) < 0:
            return None
        low, high = (
            axis if self._surplus(axis) >= 0 else optimize.brentq(self._surplus, best, axis)
            for axis in (-_AXIS, _AXIS)
        )
        return low, high

    def curve(self, log_ratios: Array | float) -> tuple[Array, Array]:
        """The rural and urban populations where these rays meet C, on which food is just enough."""
        rural, urban = special.expit(-log_ratios), special.expit(log_ratios)
        food = equations.food_per_head(self.p, self.capital, rural, 1.0)
        total = (food / self.p.s_star) ** (1 / self.p.beta1)
        return total * rural, total * urban

    def outline(self, points: int = 400) -> tuple[Array, Array]:
        """The boundary: out along L1, round C, and back along L2. Empty if no state escapes."""
        if (cone := self.cone()) is None:
            return np.empty(0), np.empty(0)
        rural, urban = self.curve(np.linspace(*cone, points))
        return np.pad(rural, 1), np.pad(urban, 1)

    def _surplus(self, log_ratio: float) -> float:
        rural, urban = special.expit(-log_ratio), special.expit(log_ratio)
        return equations.long_run_food(self.p, self.savings, rural, urban) / self.p.s_star - 1
