"""The paper's equations, for numbers, arrays and Pyomo expressions alike.

`p` is anything that has the parameters as attributes: a `Parameters`, or a Pyomo model.
"""

from typing import Any


def young_next(young: Any, fertility: Any, child_mortality: Any) -> Any:
    """Equation (5). Per young adult it is (22), the growth of population."""
    return (1 - child_mortality) * fertility * young


def old_next(young: Any, mortality: Any) -> Any:
    """Equation (3)."""
    return (1 - mortality) * young


def population(young: Any, old: Any, fertility: Any) -> Any:
    """Children, by equation (4), and adults."""
    return fertility * young + young + old


def old_per_young(fertility: Any, child_mortality: Any, mortality: Any) -> Any:
    """The age structure of balanced growth, in Proposition 1."""
    return old_next(1, mortality) / young_next(1, fertility, child_mortality)


def holding(land: Any, cohort: Any) -> Any:
    """Equations (7) and (8): each adult cohort shares half of the land."""
    return 0.5 * land / cohort


def output(p: Any, tfp: Any, production_time: Any, land: Any) -> Any:
    """Equations (13) and (16): what one adult makes and consumes."""
    return tfp * production_time**p.theta * land ** (1 - p.theta)


def transmission(p: Any, earlier_mortality: Any, mortality: Any) -> Any:
    """The share of knowledge that reaches the next period, in equation (12)."""
    return ((1 - earlier_mortality) * (1 - mortality)) ** p.phi


def inflow(absorption: Any, frontier: Any, tfp: Any) -> Any:
    """The paper's x: what a region learns from the leader, relative to what it knows."""
    return absorption * (frontier / tfp - 1)


def augmentation(p: Any, innovation_time: Any, inflow: Any) -> Any:
    """The bracket of equation (14) over TFP. Times `transmission`, it is the growth of TFP."""
    return 1 + innovation_time**p.eta + inflow


def absorption(p: Any, adults: Any) -> Any:
    """Equation (26)."""
    return adults / p.land / (p.psi + adults / p.land)


def survival_weight(p: Any, mortality: Any) -> Any:
    """The factors D and M of section 2.4: the chance to grow old, and the land of the dead."""
    return (1 - mortality) ** (1 + (p.theta - 1) * (1 - p.sigma))


def knowledge_weight(p: Any, transmitted: Any) -> Any:
    """The factor K of section 2.4."""
    return transmitted ** (1 - p.sigma)


def future_weight(p: Any, earlier_mortality: Any, outlook: Any) -> Any:
    """B in equation (18). `outlook` has pairs of a probability and this period's mortality."""
    expectation = sum(
        chance * survival_weight(p, m) * knowledge_weight(p, transmission(p, 0, m))
        for chance, m in outlook
    )
    return p.beta * knowledge_weight(p, transmission(p, earlier_mortality, 0)) * expectation


def marginal_cost(p: Any, production_time: Any) -> Any:
    """The left side of equation (19): utility lost now by innovating a little longer."""
    return p.theta * production_time ** (p.theta * (1 - p.sigma) - 1)


def marginal_benefit(p: Any, innovation_time: Any, weight: Any, augmented: Any) -> Any:
    """The right side of equation (19): utility gained in old age."""
    return weight * p.eta * innovation_time ** (p.eta - 1) / augmented**p.sigma


def output_growth(p: Any, tfp_growth: Any, cohort_growth: Any) -> Any:
    """Equations (23) and (25): the growth of a young adult's output at a given innovation time."""
    return output(p, tfp_growth, 1, 1 / cohort_growth)
