"""The error for bad input. Like every error meant for users, it carries its exit status."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Something that the user gave cannot be used. The message says what, and the remedy."""

    exit_status = 2


def unknown(kind: str, name: str, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among the choices."""
    choices = list(choices)
    close = get_close_matches(name, choices, n=1)
    remedy = f"Did you mean {close[0]}?" if close else f"Choose from: {', '.join(choices)}."
    return InputError(f"There is no {kind} {name!r}. {remedy}")
