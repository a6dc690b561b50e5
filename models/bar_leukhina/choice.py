"""The first-order condition (19), solved for every region of every history at once."""

import numpy as np

from models.bar_leukhina import equations
from models.bar_leukhina.demography import Array
from models.bar_leukhina.parameters import Parameters
from solvers import SolveError

_WIDEST_LOG_ODDS = 500.0
# Newton's error after a step is about the square of that step.
_LAST_STEP = 1e-6
_NEWTON_STEPS, _BISECTIONS = 12, 55


def time_shares(p: Parameters, weight: Array, inflow: Array) -> tuple[Array, Array]:
    """The optimal time for innovation and for production, given B and x.

    In the log odds of innovating, log(cost / benefit) rises and is nearly straight, so Newton's
    method takes three or four steps. Far from the paper's values it can cycle or overflow.
    """
    with np.errstate(all="ignore"):
        log_odds = _newton(p, weight, inflow)
        return _shares(_bisect(p, weight, inflow) if log_odds is None else log_odds)


def _newton(p: Parameters, weight: Array, inflow: Array) -> Array | None:
    log_odds = np.array(-3.0)  # One number for all makes the first step cheap.
    for _ in range(_NEWTON_STEPS):
        gap, slope = _gap_and_slope(p, log_odds, weight, inflow)
        step = gap / slope
        log_odds = log_odds - step
        if np.abs(step).max() < _LAST_STEP:
            return log_odds
    return None


def _bisect(p: Parameters, weight: Array, inflow: Array) -> Array:
    """Lemma 1 guarantees one root. One beyond the bracket is a corner, to machine precision."""
    log_odds = np.array(0.0)
    for halvings in range(1, _BISECTIONS):
        gap, _ = _gap_and_slope(p, log_odds, weight, inflow)
        log_odds = log_odds - np.sign(gap) * _WIDEST_LOG_ODDS / 2**halvings
    if np.isnan(log_odds).any():
        raise SolveError(
            "The young adults' first-order condition cannot be evaluated: its terms overflow."
            " Choose parameters nearer the plausible ranges that `params` lists."
        )
    return log_odds


def _shares(log_odds: Array) -> tuple[Array, Array]:
    odds = np.exp(log_odds)
    producing = 1 / (1 + odds)
    return odds * producing, producing


def _gap_and_slope(
    p: Parameters, log_odds: Array, weight: Array, inflow: Array
) -> tuple[Array, Array]:
    innovating, producing = _shares(log_odds)
    augmented = equations.augmentation(p, innovating, inflow)
    benefit = equations.marginal_benefit(p, innovating, weight, augmented)
    own_ideas = 1 - (1 + inflow) / augmented
    slope = (1 - p.eta + p.sigma * p.eta * own_ideas) * producing
    slope += (1 - p.theta * (1 - p.sigma)) * innovating
    return np.log(equations.marginal_cost(p, producing) / benefit), slope
