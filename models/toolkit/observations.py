"""The series that a run works from: bundled, or the user's own in their place."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import data
from models.toolkit.errors import InputError, unknown

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class DataFile:
    """A user's file, with what they say about how to read it."""

    path: str | PathLike[str]
    options: data.ReadOptions = data.ReadOptions()  # noqa: RUF009  It is frozen.


@dataclass(frozen=True)
class Observations:
    """Series by name, in the model's units.

    Attributes:
        own: The names of those that the user supplied.
        checksums: SHA-256 of each one's file, or of its values if it had no file.
        notes: What was chosen, converted or left out while reading.
    """

    series: Mapping[str, "pd.Series"]
    own: frozenset[str]
    checksums: Mapping[str, str]
    notes: tuple[str, ...]

    def __getitem__(self, name: str) -> "pd.Series":
        return self.series[name]


def observe(
    quantities: Sequence["data.Quantity"], given: Mapping[str, Any] | None = None
) -> Observations:
    """Each quantity's bundled series, unless `given` has a path, DataFile or Series for it."""
    import pandas as pd

    given = given or {}
    known = {quantity.name: quantity for quantity in quantities}
    for name in given.keys() - known.keys():
        raise unknown("data series", name, known)
    series, checksums, notes = {}, {}, []
    for name, quantity in known.items():
        source = given.get(name, quantity.reference)
        if isinstance(source, pd.Series):
            series[name] = _checked(name, source)
            text = series[name].to_csv(header=False, lineterminator="\n")
            checksums[name] = hashlib.sha256(text.encode()).hexdigest()
        elif source is not None:
            file = source if isinstance(source, DataFile) else DataFile(source)
            loaded = data.load(file.path, quantity, file.options)
            series[name], checksums[name] = loaded.values, loaded.checksum
            notes.append(" ".join([f"{name} is from {Path(file.path).name}.", *loaded.notes]))
    return Observations(series, frozenset(given), checksums, tuple(notes))


def _checked(name: str, series: "pd.Series") -> "pd.Series":
    if series.dtype.kind not in "fiu" or series.index.has_duplicates or not series.count():
        raise InputError(f"The series {name} must have numbers as values, one for each year.")
    return series.dropna().astype(float).sort_index()
