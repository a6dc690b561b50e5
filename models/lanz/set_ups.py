"""Ways to set up the fit: the paper's, those that `backtest` tries, and the one that it chose."""

from dataclasses import replace
from itertools import product

from models.lanz.parameters import ESTIMATED
from models.toolkit import FitOptions

PAPER = FitOptions(free=ESTIMATED, until=2010, draws=64)

_WEIGHTINGS: dict[str, dict[str, float]] = {
    "equal weights": {},
    "population x 100": {"population": 100, "population_growth": 100},
    "no assumed TFP": {"tfp_manufacturing": 0, "tfp_agriculture": 0},
}
_FREE = {"seven free": ESTIMATED, "death rate free too": (*ESTIMATED, "delta_n")}

CANDIDATES = {
    f"{loss} loss, {weighting}, {freedom}": replace(
        PAPER, loss=loss, weights=_WEIGHTINGS[weighting], free=_FREE[freedom]
    )
    for loss, weighting, freedom in product(("paper", "relative"), _WEIGHTINGS, _FREE)
}
FORECAST = "paper loss, population x 100, death rate free too"
PRESETS = {"paper": PAPER, "forecast": CANDIDATES[FORECAST]}
