"""Section 3.1: from rates by decade to each period's mortality process and fertility."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import expit, logit

import data
from models import toolkit
from models.bar_leukhina.parameters import PAPER_REGIONS, PERIOD, YEARS, Parameters
from models.bar_leukhina.targets import DEMOGRAPHY

Array = NDArray[np.float64]

DECADES = np.arange(1600, 2010, 10)
FIRST_REGISTERED = 1840
# Where nothing is observed, the text's seventeenth-century figures hold until this decade.
_TEXT_HOLDS_UNTIL = 1700
_SHARP_FALL_BEGINS = 1780
_EARLY, _LATE = DECADES <= 1650, (DECADES >= 1950) & (DECADES < 2000)
# Footnote 21: the share of each period's years that falls in each decade.
_WEIGHTS = (np.add.outer(YEARS, range(PERIOD))[..., None] // 10 == DECADES // 10).mean(axis=1)
NODES, _NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(16)
CHANCES = _NODE_WEIGHTS / _NODE_WEIGHTS.sum()
CHANGE_OF_DEFINITION = (
    "The paper's adult mortality appears to change from a 25-year probability to a five-year one,"
    " and the series 'paper' follows it from 1841. That overstates the fall in mortality, and so"
    " its effect."
)


@dataclass(frozen=True)
class Process:
    """By period: the mean and standard deviation of log omega, zeta, and children per adult."""

    mu: Array
    sd: Array
    zeta: Array
    fertility: Array

    def mortality(self, period: int, standard_shock: Array) -> Array:
        """Equation (1): omega / (1 + omega)."""
        return expit(self.mu[period] + self.sd[period] * standard_shock)

    def outcomes(self, period: int) -> Array:
        """Adult mortality at the Gauss-Hermite nodes, whose probabilities are CHANCES."""
        return self.mortality(period, NODES)

    def expected_mortality(self, period: int) -> float:
        return float(CHANCES @ self.outcomes(period))

    def table(self) -> pd.DataFrame:
        expected = np.array([self.expected_mortality(t) for t in range(len(self.mu))])
        columns = {
            "mu": self.mu,
            "standard_deviation": self.sd,
            "zeta": self.zeta,
            "children_per_adult": self.fertility,
            "adult_mortality": expected,
            "child_mortality": self.zeta * expected,
        }
        return pd.DataFrame(columns, pd.Index(YEARS, name="year"))


class Records:
    """The observed rates by decade, NaN where there are none. A user's come before the bundled."""

    def __init__(self, observations: toolkit.Observations) -> None:
        bundled = data.bundled("england", "decades")
        self.adult, self.child, general_fertility = (
            _first_known(_by_decade(observations[name]), _by_decade(bundled[name]))
            for name in DEMOGRAPHY
        )
        # Footnote 26: births per 1000 women a year, as children per adult in a period.
        self.fertility = general_fertility * PERIOD / 2000
        self._birth_rate = _by_decade(data.bundled("england", "annual")["birth_rate"])

    @property
    def has_early_mortality(self) -> bool:
        return bool(np.isfinite(self.adult[_EARLY]).all())

    def process(self, p: Parameters) -> Process:
        """The process under the series that `p.mortality` names."""
        adult = self.adult_mortality(p)
        # A region's variance over 25 years, from the country's over decades.
        to_region = 10 * p.j / PERIOD
        first = p.sigma_omega**2 * p.j / PAPER_REGIONS
        if self.has_early_mortality:
            first = to_region * logit(adult[_EARLY]).var(ddof=1)
        last = to_region * logit(adult[_LATE]).var(ddof=1)
        return Process(
            mu=_WEIGHTS @ logit(adult),
            sd=np.sqrt(np.linspace(first, last, len(YEARS))),
            zeta=(_WEIGHTS @ self.child_mortality(p)) / (_WEIGHTS @ adult),
            fertility=_WEIGHTS @ self._children_per_adult(p),
        )

    def adult_mortality(self, p: Parameters) -> Array:
        observed = _filled(self.adult, p.m_y)
        if p.mortality == "observed":
            return observed
        five_year = 1 - (1 - observed) ** (5 / PERIOD)
        early = np.where(DECADES <= _SHARP_FALL_BEGINS, observed, self.adult)
        return _filled(np.where(DECADES >= FIRST_REGISTERED, five_year, early), p.m_y)

    def child_mortality(self, p: Parameters) -> Array:
        """Section 3.1 has it roughly fixed while adult mortality falls, so no line is drawn."""
        return _filled(self.child, p.zeta * p.m_y, until=FIRST_REGISTERED)

    def _children_per_adult(self, p: Parameters) -> Array:
        """Where unobserved, the crude birth rate times a ratio that is known at both ends."""
        early_ratio = p.n / self._birth_rate[DECADES < _TEXT_HOLDS_UNTIL].mean()
        ratio = _filled(self.fertility / self._birth_rate, early_ratio)
        return _first_known(self.fertility, ratio * self._birth_rate)


def _by_decade(series: pd.Series) -> Array:
    return series.groupby(series.index // 10 * 10).mean().reindex(DECADES).to_numpy()


def _first_known(preferred: Array, fallback: Array) -> Array:
    return np.where(np.isnan(preferred), fallback, preferred)


def _filled(rates: Array, from_text: float, until: int = _TEXT_HOLDS_UNTIL) -> Array:
    """The text's figure up to `until` or the first observation, and straight lines across gaps."""
    unobserved_so_far = np.isfinite(rates).cumsum() == 0
    rates = np.where(unobserved_so_far & (until >= DECADES), from_text, rates)
    known = np.isfinite(rates)
    return np.interp(DECADES, DECADES[known], rates[known])


def notes(observations: toolkit.Observations, records: Records) -> list[str]:
    """What was read, and what stands in for observations."""
    said = list(observations.notes)
    if own := sorted(observations.own.intersection(DEMOGRAPHY)):
        said.append(f"Decades missing from your {' and '.join(own)} are bundled or interpolated.")
    if records.has_early_mortality:
        said.append("The first period's shock is estimated from 1600-1659, not from sigma_omega.")
    if np.isnan(records.adult + records.child + records.fertility).any():
        said.append(
            "Before 1841, rates that you do not supply are assumed, not observed. They start from"
            " the paper's seventeenth-century figures: child mortality stays there, adult mortality"
            " is interpolated from 1700, and fertility follows the crude birth rate."
        )
    return said


def warnings(*series: str) -> list[str]:
    """For results under these mortality series."""
    return [f"{CHANGE_OF_DEFINITION} Compare --mortality observed."] if "paper" in series else []
