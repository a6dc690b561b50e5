"""CSV that is safe to open in a spreadsheet."""

import csv
import io
import re

import pandas as pd

FORMULA_OPENING = re.compile(r"[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]")
PLAIN_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?")
# Where the list separator is a semicolon or a tab, a spreadsheet starts a new cell after one.
FORMULA_AFTER_SEPARATOR = re.compile(r"(?<=[;\t\n])(?=[ \"]{0,8}[=+\-@])")


def to_csv(frame: pd.DataFrame, index: bool = False) -> str:
    """The frame as CSV, with numbers at full precision and missing values empty.

    Text that a spreadsheet would evaluate as a formula gets an apostrophe in front.
    """
    if index:
        frame = frame.reset_index(allow_duplicates=True)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, frame.columns))
    writer.writerows(map(_cell, row) for row in frame.itertuples(index=False, name=None))
    return text.getvalue()


def _cell(value: object) -> str:
    if pd.isna(value) is True:
        return ""
    text = str(value)
    if isinstance(value, float) or PLAIN_NUMBER.fullmatch(text):
        return text
    text = FORMULA_AFTER_SEPARATOR.sub("'", text.replace("\r\n", "\n").replace("\r", "\n"))
    return "'" + text if FORMULA_OPENING.match(text) else text
