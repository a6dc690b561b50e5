"""What every verb returns: its main table, which also carries the rest of the results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd

from models.toolkit.economy import Economy
from models.toolkit.parameters import ParameterSet
from models.toolkit.sections import Chart, Section, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, repr=False)
class Record:
    """All of a run but its main table.

    Attributes:
        title: Of the report.
        results: The headline numbers, for summary.json.
        sections: The report's body. Its tables and charts are also saved as files.
        headline: A short table for the terminal and the top of the report.
        solver: How the solve went. It has at least a "status".
        checksums: Of the inputs, by name.
        notes: Choices made on the user's behalf.
        warnings: What the reader must know before trusting the numbers.
        main_file: The name, without .csv, under which the main table is saved.
        fitted: Whether the verb chose parameters, which are then saved as parameters.toml.
    """

    economy: Economy
    verb: str
    title: str
    parameters: ParameterSet | None
    results: Mapping[str, Any] = field(default_factory=dict)
    sections: Sequence[Section] = ()
    headline: pd.DataFrame | None = None
    solver: Mapping[str, Any] = field(default_factory=lambda: {"status": "optimal"})
    seed: int | None = None
    checksums: Mapping[str, str] = field(default_factory=dict)
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    main_file: str = "paths"
    fitted: bool = False

    def __repr__(self) -> str:
        return f"<Record of {self.economy.name} {self.verb}: {', '.join(self.results)}>"

    def parts(self, kind: type) -> list[Any]:
        return [p for section in self.sections for p in section.parts if isinstance(p, kind)]


class Run(pd.DataFrame):
    """A verb's main table, usually paths by year. What is computed from it is a plain DataFrame."""

    _metadata: ClassVar[list[str]] = ["record"]
    record: Record

    @classmethod
    def of(cls, table: pd.DataFrame, record: Record) -> "Run":
        run = cls(table)
        run.record = record
        return run

    @property
    def parameters(self) -> Any:
        """Those used, or found."""
        return self.record.parameters

    @property
    def results(self) -> Mapping[str, Any]:
        """As in summary.json."""
        return self.record.results

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The report's tables, by name."""
        return {table.name: table.frame for table in self.record.parts(Table)}

    def figures(self) -> dict[str, "Figure"]:
        """Draw the report's figures, and return them by name."""
        from models.toolkit import charts

        return {chart.name: charts.draw(chart) for chart in self.record.parts(Chart)}

    def save(self, folder: str | PathLike[str]) -> Path:
        """Write the run's folder, and return the path of its report."""
        from models.toolkit.files import files_of
        from models.toolkit.folder import RunFolder

        with RunFolder(folder) as held:
            return held.publish(files_of(self))
