"""Numerical advice that a model carries, so that its equations can stay as the paper has them.

A hint changes how a solution is found, never what it is. Other solvers ignore hints.
"""

from typing import Any

from pyomo.core import Constraint, Suffix, Var

from solvers.errors import ModelError

LOGS = "solved_in_logs"
RARELY_BINDS = "bounds_rarely_bind"
DISCOUNTED = "discounted_by"


def use_logs(*components: Any) -> None:
    """Solve for the logarithm of these variables, and take logs of both sides of these equations.

    Use it for quantities that are always positive and span orders of magnitude. Values, duals
    and derivatives still come back in the model's own units.
    """
    _mark(LOGS, components, (Var, Constraint))


def rarely_binds(*variables: Any) -> None:
    """Solve without these variables' bounds first, and add the bounds only if they are crossed.

    A slack bound slows an interior-point method, above all on a long, discounted horizon.
    """
    _mark(RARELY_BINDS, variables, (Var,))


def discounted(factor: Any, *components: Any) -> None:
    """Say that these variables and constraints run through time, discounted by `factor` a period.

    IPOPT then works in current values. Without this, periods that discounting has made all but
    weightless slow it down. Each component must be indexed by period alone, from the first one.
    """
    _mark(DISCOUNTED, components, (Var, Constraint), factor)


def discounting(model: Any) -> list[tuple[Any, Any]]:
    """Each component that is discounted, with its factor."""
    return [pair for suffix in _suffixes(model, DISCOUNTED) for pair in suffix.items()]


def members(component: Any) -> list[Any]:
    """The elements of an indexed component, or the scalar itself."""
    return list(component.values()) if component.is_indexed() else [component]


def marked(model: Any, hint: str) -> set[int]:
    """The ids of the variables and constraints that carry a hint."""
    components = (component for suffix in _suffixes(model, hint) for component in suffix)
    return {id(member) for component in components for member in members(component)}


def _suffixes(model: Any, hint: str) -> list[Any]:
    return [s for s in model.model().component_objects(Suffix) if s.local_name == hint]


def _mark(
    hint: str, components: tuple[Any, ...], kinds: tuple[type, ...], note: Any = True
) -> None:
    for component in components:
        if getattr(component, "ctype", None) not in kinds:
            wanted = " or ".join(kind.__name__ for kind in kinds)
            raise ModelError(f"This hint takes a {wanted} of a model, and {component} is not one.")
        block = component.parent_block()
        if block.component(hint) is None:
            block.add_component(hint, Suffix(direction=Suffix.LOCAL, datatype=None))
        block.component(hint).set_value(component, note, expand=False)
