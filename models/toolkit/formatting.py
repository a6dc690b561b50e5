"""Tables as text for people, the same in reports and in the terminal."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Cells:
    headings: list[str]
    numeric: list[bool]
    rows: list[list[str]]


def with_named_index(frame: pd.DataFrame) -> pd.DataFrame:
    """The index as the first columns if it is named; otherwise it only counts rows."""
    return frame.reset_index() if any(frame.index.names) else frame


def cells(frame: pd.DataFrame) -> Cells:
    frame = with_named_index(frame)
    columns = [frame.iloc[:, place].tolist() for place in range(frame.shape[1])]
    return Cells(
        [str(heading).replace("_", " ") for heading in frame.columns],
        [any(map(_is_number, column)) and not any(map(_is_text, column)) for column in columns],
        [[text(value) for value in row] for row in zip(*columns, strict=True)],
    )


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _is_text(value: object) -> bool:
    return isinstance(value, str) and value != ""


def text(value: object) -> str:
    """Four significant digits, without resorting to exponents for ordinary sizes."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if value is None or value is pd.NA:
        return ""
    if isinstance(value, Integral) or not isinstance(value, Real):
        return str(value)
    number = float(value)
    if math.isnan(number):
        return ""
    return f"{number:,.0f}" if 9999.5 <= abs(number) < 1e9 else f"{number + 0.0:.4g}"
