"""A starting point for the solver: the economy run forward under fixed rules of thumb."""

from collections import defaultdict
from collections.abc import Mapping

from models.lanz import equations
from models.lanz.parameters import FIRST_YEAR, Parameters

_LABOUR_SHARES = {
    "labour_manufacturing": 0.2,
    "labour_agriculture": 0.08,
    "labour_research_manufacturing": 0.04,
    "labour_research_agriculture": 0.03,
    "labour_rearing": 0.64,
    "labour_clearing": 0.01,
}
_SAVING_RATE = 0.25
_FARM_CAPITAL_SHARE = 0.15
# Research dies down in the solution; kept up, it would carry the guess far away from it.
_RESEARCH_FADING_YEARS = 150


def guess(p: Parameters, year: int, state: Mapping[str, float]) -> dict[str, dict[int, float]]:
    """Each variable's path from this year and state."""
    paths: dict[str, dict[int, float]] = defaultdict(dict)
    now = dict(state)
    for t in range(year, FIRST_YEAR + p.horizon):
        people, capital = now["population"], now["capital"]
        now |= {name: share * people for name, share in _LABOUR_SHARES.items()}
        fading = (1 + (t - FIRST_YEAR) / _RESEARCH_FADING_YEARS) ** -2
        now["labour_research_manufacturing"] *= fading
        now["labour_research_agriculture"] *= fading
        now["capital_agriculture"] = _FARM_CAPITAL_SHARE * capital
        now["capital_manufacturing"] = capital - now["capital_agriculture"]
        output = equations.manufacturing(
            p, now["tfp_manufacturing"], now["capital_manufacturing"], now["labour_manufacturing"]
        )
        now["consumption"] = (1 - _SAVING_RATE) * output
        for name, value in now.items():
            paths[name][t] = value
        technology = now["tfp_manufacturing"] / p.a0_mn
        cleared = equations.cleared_land(p, now["labour_clearing"])
        now["population"] += (
            equations.births(p, now["labour_rearing"], technology) - p.delta_n * people
        )
        now["capital"] += _SAVING_RATE * output - p.delta_k * capital
        now["cropland"] = min((1 - p.delta_x) * now["cropland"] + cleared, p.x_max)
        for sector, productivity, elasticity in (
            ("manufacturing", p.lambda_mn, p.mu_mn),
            ("agriculture", p.lambda_ag, p.mu_ag),
        ):
            share = now[f"labour_research_{sector}"] / people
            now[f"tfp_{sector}"] *= 1 + equations.tfp_growth(p, productivity, elasticity, share)
    return paths
