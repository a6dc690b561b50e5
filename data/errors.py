"""The error for bad input, and the wording that its messages share."""

from collections.abc import Iterable
from difflib import get_close_matches

MOST_CHOICES = 30
LONGEST_QUOTE = 100


class DataError(ValueError):
    """A file cannot be read, or cannot be read in only one way."""

    exit_status = 2


def quote(text: object) -> str:
    """Text from a file, cut short and with control characters escaped, fit for a terminal."""
    shown = str(text)
    return repr(shown if len(shown) <= LONGEST_QUOTE else shown[:LONGEST_QUOTE] + "...")


def listing(names: Iterable[object], most: int = MOST_CHOICES) -> str:
    """The first names, quoted, and a count of the rest."""
    everything = list(names)
    shown = ", ".join(quote(name) for name in everything[:most])
    return shown if len(everything) <= most else f"{shown} and {len(everything) - most} more"


def did_you_mean(wanted: str, names: Iterable[str]) -> str:
    """A sentence that offers the names nearest to a misspelt or partial one, or nothing."""
    by_key = {name.casefold()[:LONGEST_QUOTE]: name for name in names}
    key = wanted.casefold().strip()[:LONGEST_QUOTE]
    near = [name for name in by_key if key in name] or get_close_matches(key, by_key)
    return f" Did you mean {listing((by_key[name] for name in near), 8)}?" if near else ""
