"""The series that a reconstruction reads, and when Spain's may stand in for a user's."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import data
from models import toolkit
from models.sanchez_romero.demography.history import (
    FERTILITY_RANGE,
    LIFE_EXPECTANCY_RANGE,
    REGION,
)
from models.toolkit import DataFile, InputError
from models.toolkit.errors import unknown


@dataclass(frozen=True)
class Input:
    """A series that `--data` may name.

    Attributes:
        table: The bundled table that has it, and the name for a user's table of several series.
        valid: Values outside this range are mistakes.
        words: How a column's heading may begin.
        by_age: For a series by year and age, its column in the bundled table.
    """

    table: str
    unit: str
    valid: tuple[float, float]
    words: tuple[str, ...]
    by_age: str = ""


_PEOPLE, _RATE = "thousand people", "per 1000"
_TFR = ("total fertility", "tfr", "fertility rate")
_E0 = ("life expectancy", "e0")
INPUTS = {
    "population": Input("annual", _PEOPLE, (1e-3, 2e7), ("population",)),
    "births": Input("annual", _PEOPLE, (1e-6, 1e6), ("births", "live births")),
    "deaths": Input("annual", _PEOPLE, (1e-6, 1e6), ("deaths",)),
    "birth_rate": Input("annual", _RATE, (1, 100), ("birth rate", "crude birth rate", "cbr")),
    "death_rate": Input("annual", _RATE, (0.5, 500), ("death rate", "crude death rate", "cdr")),
    "total_fertility": Input("annual", "children per woman", FERTILITY_RANGE, _TFR),
    "life_expectancy": Input("annual", "years", LIFE_EXPECTANCY_RANGE, _E0),
    "future_fertility": Input("projection", "children per woman", FERTILITY_RANGE, _TFR),
    "future_life_expectancy": Input("projection", "years", LIFE_EXPECTANCY_RANGE, _E0),
    "age_structure": Input("age_structure", _PEOPLE, (0, np.inf), (), "population"),
    "fertility_by_age": Input("fertility_by_age", "", (0, np.inf), ("asfr",), "births_per_woman"),
    "mortality_by_age": Input("mortality_by_age", "share", (0, 50), ("mx",), "death_rate"),
}
_TABLES = ("annual", "projection")
_BOTH_SEXES = ("Total", "total_thousands", "Both sexes", "Ambos sexos")
_IN_PLACE_OF = {"births": "birth_rate", "deaths": "death_rate"}
# Published estimates of Spain's population differ by less than this.
_SAME_COUNTRY = 0.05


@dataclass(frozen=True)
class Sources:
    """What was read. `spanish` names the bundled series among them."""

    observations: toolkit.Observations
    spanish: tuple[str, ...]
    warnings: tuple[str, ...]


def read(given: Mapping[str, Any] | None = None, borrow: Sequence[str] = ()) -> Sources:
    """The user's series. Spain's fill in the rest only for Spain, or where `borrow` names them."""
    own, notes = _split_tables(given or {})
    bundled = _bundled()
    counts = [name for name in ("population", "age_structure") if name in own]
    first = _observe({name: own[name] for name in counts[:1]}, bundled, is_spain=True)
    is_spain = not counts or _is_spain(first[counts[0]], bundled["population"])
    rest = _observe({n: own[n] for n in own if n not in counts[:1]}, bundled, is_spain)
    replaced = {*own, *(_IN_PLACE_OF.get(name) for name in own)}
    spare = [name for name in bundled if name not in replaced]
    spanish = _borrowed(borrow, spare, is_spain)
    taken = toolkit.observe([data.Quantity(name, "", bundled[name]) for name in spanish])
    observations = toolkit.Observations(
        series={**taken.series, **first.series, **rest.series},
        own=frozenset(own),
        checksums={**taken.checksums, **first.checksums, **rest.checksums},
        notes=(*notes, *first.notes, *rest.notes),
    )
    for name in own:
        _check(name, observations[name])
    return Sources(observations, tuple(spanish), _warnings(spanish, bool(own), is_spain))


def _bundled() -> dict[str, pd.Series]:
    tables = {name: data.bundled(REGION, name) for name in {i.table for i in INPUTS.values()}}
    series = {}
    for name, described in INPUTS.items():
        table = tables[described.table]
        if described.by_age:
            series[name] = table.set_index("age", append=True)[described.by_age]
        elif name in table:
            series[name] = table[name].dropna()
    return series


def _observe(
    own: Mapping[str, Any], bundled: Mapping[str, pd.Series], is_spain: bool
) -> toolkit.Observations:
    quantities = []
    for name, source in own.items():
        described = INPUTS[name]
        # From a file of many countries, Spain's rows must not be taken for another's.
        named = isinstance(source, DataFile) and source.options.entity
        entity = "Spain" if is_spain or named else None
        # Of fertility by age only the shape counts, and a country's age groups are any size.
        reference = None if name in ("age_structure", "fertility_by_age") else bundled.get(name)
        aliases = (*described.words, *_BOTH_SEXES)
        quantities.append(data.Quantity(name, described.unit, reference, entity, aliases))
    return toolkit.observe(quantities, own)


def _split_tables(given: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """A source for each series. One that is named beats a column of a table."""
    for name in given.keys() - {*INPUTS, *_TABLES}:
        raise unknown("data series", name, [*INPUTS, *_TABLES])
    own, notes = {}, []
    for table in (table for table in _TABLES if table in given):
        columns = _columns(table, given[table])
        found = _recognised(table, columns)
        own |= {name: columns[heading] for name, heading in found.items()}
        if unused := [heading for heading in columns if heading not in found.values()]:
            notes.append(f"Columns of {table} not used: {', '.join(unused)}.")
    return own | {name: given[name] for name in given if name in INPUTS}, notes


def _columns(table: str, source: Any) -> dict[str, Any]:
    if isinstance(source, pd.DataFrame):
        return {str(heading): column for heading, column in source.items() if column.count()}
    if isinstance(source, pd.Series):
        raise InputError(f"{table} must be a DataFrame or a file, with a column for each series.")
    file = source if isinstance(source, DataFile) else DataFile(source)
    if file.options.series or file.options.unit:
        raise InputError(
            f"{table} holds several series, so --series and --unit cannot apply to it. Name each"
            f" series with its own --data, as in --data population={Path(file.path).name}."
        )
    frame = data.read_table(file.path, replace(file.options, entity=None)).frame
    return {
        heading: DataFile(file.path, replace(file.options, series=heading))
        for heading in frame.columns
        if frame[heading].count() and _words(heading) != "year"
    }


def _recognised(table: str, headings: Iterable[str]) -> dict[str, str]:
    """Each series' heading, known by its first words."""
    names = [name for name in INPUTS if INPUTS[name].table == table]
    found: dict[str, str] = {}
    for heading in headings:
        for name in names:
            if re.match(rf"({'|'.join([_words(name), *INPUTS[name].words])})\b", _words(heading)):
                if name in found:
                    raise InputError(
                        f"Both {found[name]!r} and {heading!r} could be {name}. Name each series"
                        " with its own --data, and pick its column with --series."
                    )
                found[name] = heading
    if not found:
        raise InputError(f"The {table} table has no column named {' or '.join(names)}.")
    return found


def _words(heading: str) -> str:
    return re.sub(r"[\W_]+", " ", heading).strip().lower()


def _is_spain(people: pd.Series, spain: pd.Series) -> bool:
    ratios = (people.groupby(level=0).sum() / spain).dropna()
    return bool(len(ratios) and (ratios - 1).abs().max() < _SAME_COUNTRY)


def _borrowed(borrow: Sequence[str], spare: list[str], is_spain: bool) -> list[str]:
    borrow = [borrow] if isinstance(borrow, str) else borrow
    for name in set(borrow) - {*spare, "all"}:
        if name in INPUTS:
            raise InputError(f"{name} cannot be borrowed. Choose from: {', '.join(spare)}.")
        raise unknown("series to borrow", name, [*spare, "all"])
    if borrow and is_spain:
        raise InputError("--borrow has no effect: the population is Spain's, so its series apply.")
    return spare if is_spain or "all" in borrow else [name for name in spare if name in borrow]


def _check(name: str, series: pd.Series) -> None:
    described = INPUTS[name]
    index = series.index.to_frame()
    whole = all(level.dtype.kind in "iuf" and (level % 1 == 0).all() for _, level in index.items())
    if not whole or index.shape[1] != 1 + bool(described.by_age):
        raise InputError(f"{name} must be by {'year and age' if described.by_age else 'year'}.")
    low, high = described.valid
    for place, value in series[~(series.between(low, high) & np.isfinite(series))].items():
        where = "{} at age {}".format(*place) if described.by_age else place
        raise InputError(
            f"{name} is {value:g} in {where}, but must lie between {low:g} and {high:g}"
            f" {described.unit}. Empty the cell if it is unknown, or pass --unit {name}=UNIT."
        )


def _warnings(spanish: Sequence[str], has_own: bool, is_spain: bool) -> tuple[str, ...]:
    if not (has_own and spanish):
        return ()
    remedy = " For another country, give its population too." if is_spain else ""
    return (f"These series are Spain's, not yours: {', '.join(spanish)}.{remedy}",)
