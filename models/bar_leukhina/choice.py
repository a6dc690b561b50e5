"""The first-order condition (19), solved for every region of every history at once."""

import numpy as np
from scipy.special import expit

from models.bar_leukhina import equations
from models.bar_leukhina.demography import Array
from models.bar_leukhina.parameters import Parameters
from solvers import SolveError

_WIDEST_LOG_ODDS = 500.0
_TOLERANCE = 1e-9
_NEWTON_STEPS, _BISECTIONS = 12, 45


def time_shares(p: Parameters, weight: Array, inflow: Array) -> tuple[Array, Array]:
    """The optimal time for innovation and for production, given B and x.

    In the log odds of innovating, log(cost / benefit) rises and is nearly straight, so Newton's
    method takes about four steps. Lemma 1 gives a bracket, which is halved wherever that fails.
    """
    log_odds = np.full(np.broadcast(weight, inflow).shape, -3.0)
    low, high = np.full_like(log_odds, -_WIDEST_LOG_ODDS), np.full_like(log_odds, _WIDEST_LOG_ODDS)
    for attempt in range(_NEWTON_STEPS + _BISECTIONS):
        with np.errstate(all="ignore"):
            gap, slope = _gap_and_slope(p, log_odds, weight, inflow)
        if np.isnan(gap).any():
            break
        low, high = np.where(gap <= 0, log_odds, low), np.where(gap >= 0, log_odds, high)
        newton = log_odds - gap / slope
        usable = (low <= newton) & (newton <= high) & (attempt < _NEWTON_STEPS)
        previous, log_odds = log_odds, np.where(usable, newton, (low + high) / 2)
        if np.abs(log_odds - previous).max() < _TOLERANCE:
            return expit(log_odds), expit(-log_odds)
    raise SolveError(
        "The young adults' first-order condition cannot be evaluated: its terms overflow."
        " Choose parameters nearer the plausible ranges that `params` lists."
    )


def _gap_and_slope(
    p: Parameters, log_odds: Array, weight: Array, inflow: Array
) -> tuple[Array, Array]:
    odds = np.exp(log_odds)
    producing = 1 / (1 + odds)
    innovating = odds * producing
    augmented = equations.augmentation(p, innovating, inflow)
    benefit = equations.marginal_benefit(p, innovating, weight, augmented)
    own_ideas = 1 - (1 + inflow) / augmented
    slope = (1 - p.theta * (1 - p.sigma)) * innovating
    slope += (1 - p.eta + p.sigma * p.eta * own_ideas) * producing
    return np.log(equations.marginal_cost(p, producing) / benefit), slope
