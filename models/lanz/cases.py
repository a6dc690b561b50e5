"""Users' scenarios: named cases that change parameters over time."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

import data
from models.lanz.model import STATES
from models.lanz.parameters import FIRST_YEAR, Parameters
from models.toolkit import InputError
from models.toolkit.errors import unknown
from models.toolkit.parameters import to_number

BASELINE = "Baseline"
_KEYS = ("name", "description", "from", "until", "announced", "set", "scale")
_NEVER_CHANGED = {
    "horizon": "all cases share it; change it with --set",
    "farm_share": "it is only a target of the calibration",
    "capital_return": "it is only a target of the calibration",
}
# The model has one value of each of these for the planner's whole future.
_TIMELESS = ("beta", *STATES.values())


@dataclass(frozen=True)
class Case:
    """A checked case.

    Attributes:
        known: The year in which the planner learns of it, and plans afresh.
        first: The year in which something first changes.
        paths: Each changing parameter's value in every year from `known` on.
        constants: New values of the parameters that cannot follow a path.
    """

    name: str
    description: str
    known: int
    first: int
    paths: Mapping[str, pd.Series]
    constants: Mapping[str, float]


def read(source: str | PathLike[str] | Mapping[str, Any], baseline: Parameters) -> list[Case]:
    """The cases of a TOML or JSON file, or of a mapping laid out the same way."""
    where = "The scenarios" if isinstance(source, Mapping) else str(source)
    content = source if isinstance(source, Mapping) else data.read_parameters(source)
    try:
        entries = _table("the file", content, ("case",)).get("case")
        entries = [entries] if isinstance(entries, Mapping) else entries
        if not entries or not isinstance(entries, list):
            raise InputError("There is no case. Start each one with a line [[case]].")
        cases = [_named_case(entry, number, baseline) for number, entry in enumerate(entries, 1)]
        taken = {BASELINE.lower()}
        for case in cases:
            if case.name.lower() in taken:
                raise InputError(f"The name {case.name!r} is taken. Give each case its own.")
            taken.add(case.name.lower())
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    return cases


def _table(what: str, given: Any, keys: Any = None, kind: str = "key") -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise InputError(f"Expected a table of name = value for {what}, not {given!r}.")
    table = {str(key).strip().lower(): value for key, value in given.items()}
    if len(table) < len(given):
        raise InputError(f"A name stands twice in {what}.")
    for key in table:
        if keys is not None and key not in keys:
            raise unknown(kind, key, keys)
    return table


def _named_case(given: Any, number: int, baseline: Parameters) -> Case:
    name = f"number {number}"
    try:
        typed = str(_table("a case", given).get("name") or "").strip()
        if not typed:
            raise InputError('It needs a name, such as name = "Drought".')
        name = repr(typed)
        return _case(typed, _table("a case", given, _KEYS), baseline)
    except InputError as error:
        raise InputError(f"In case {name}: {error}") from None


def _case(name: str, entry: dict[str, Any], baseline: Parameters) -> Case:
    years = range(FIRST_YEAR, FIRST_YEAR + baseline.horizon)
    changes = _changes(entry, baseline, years)
    dated = [year for knots in changes.values() for year in knots if year]
    first = _year("from", entry.get("from", min(dated, default=FIRST_YEAR)), years)
    until = _year("until", entry["until"], years) if "until" in entry else years[-1]
    announced = entry.get("announced", False)
    if isinstance(announced, bool):
        announced = FIRST_YEAR if announced else first
    known = _year("announced", announced, years)
    if not known <= first <= min([until, *dated]):
        raise InputError("The years must run in order: announced, from, then paths and until.")
    ahead = pd.RangeIndex(known, years.stop)
    paths, constants = {}, {}
    for parameter, knots in changes.items():
        base = getattr(baseline, parameter)
        knots = {first: base} | {year or first: value for year, value in sorted(knots.items())}
        path = pd.Series(np.interp(ahead, list(knots), list(knots.values())), ahead)
        path = path.where((ahead >= first) & (ahead <= until), base)
        if parameter not in _TIMELESS:
            paths[parameter] = path
        elif parameter != "beta" and (first > FIRST_YEAR or path.nunique() > 1):
            raise InputError(f"{parameter} is a value in 1960, so it cannot change later.")
        elif path.nunique() > 1:
            raise InputError("beta can only change once, for good, and as a surprise.")
        else:
            constants[parameter] = float(path.iloc[0])
    baseline.replace(**constants)
    return Case(name, str(entry.get("description", "")), known, first, paths, constants)


def _changes(
    entry: dict[str, Any], baseline: Parameters, years: range
) -> dict[str, dict[int, float]]:
    """Each parameter's new values by year, with 0 for the year that the case starts in."""
    declared = baseline.declarations()
    changes: dict[str, dict[int, float]] = {}
    for how in ("set", "scale"):
        for name, given in _table(how, entry.get(how, {}), declared, "parameter").items():
            if name in _NEVER_CHANGED:
                raise InputError(f"A case cannot change {name}: {_NEVER_CHANGED[name]}.")
            if name in changes:
                raise InputError(f"{name} is both set and scaled. Keep one.")
            knots = {0: given}
            if isinstance(given, Mapping) and given:
                knots = {_year(f"A year of {name}", year, years): v for year, v in given.items()}
            factor = getattr(baseline, name) if how == "scale" else 1.0
            changes[name] = {
                year: float(declared[name].checked(name, factor * to_number(name, value)))
                for year, value in knots.items()
            }
    return changes


def _year(what: str, given: Any, years: range) -> int:
    year = to_number(what, given)
    if not year.is_integer() or int(year) not in years[:-1]:
        raise InputError(f"{what} must be a year from {years[0]} to {years[-2]}, not {given}.")
    return int(year)
