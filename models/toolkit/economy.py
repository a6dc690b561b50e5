"""What the toolkit needs to know about an economy."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Economy:
    """An economy's names.

    Attributes:
        name: As typed on the command line, and written in summary.json.
        title: As it heads a report.
        citation: The paper that defines it.
    """

    name: str
    title: str
    citation: str = ""
