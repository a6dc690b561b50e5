"""Plain tables in, and CSV out."""

import csv
import io
import math

import pandas as pd
import pytest

from data import DataError, ReadOptions, read_table, to_csv


def test_cells_headings_and_line_numbers(save):
    frame = read_table(save("A sweep\n\n Label ,SIGMA\nlow,0.5\n\nodd,abc\nnone,NA\n")).frame
    assert frame.index.tolist() == [4, 6, 7]
    assert frame["label"].tolist() == ["low", "odd", "none"]
    assert frame["sigma"].tolist()[:2] == [0.5, "abc"]
    assert math.isnan(frame["sigma"][7])


@pytest.mark.parametrize(
    "text",
    [
        "sigma\n0,5\n0,75",
        "label,sigma\n#1,0.5\n#2,0.75",
        "sigma\tk0\n0.5\t20\n0.75\t1.125",
        "A sweep\nsigma\n0.5\n0.75\nNote: by hand",
        "label,sigma\n,(-)\nlow,0.5\nhigh,0.75\nTotal,1.25",
        "label,sigma\n,-\nlow,0.5\nhigh,0.75",
        "Author,Me\nRows,2\n\nsigma,beta\n0.5,1\n0.75,1",
        "Sweep of sigma, beta, and more\nsigma,beta\n0.5,1\n0.75,1",
        "Group,Group\nsigma,beta\n0.5,1\n0.75,1",
        "Title\nsigma,1950,1960\n0.5,1,2\n0.75,3,4",
    ],
)
def test_titles_units_and_notes_are_not_rows(save, text):
    assert read_table(save(text)).frame["sigma"].tolist() == [0.5, 0.75]


@pytest.mark.parametrize("text", ["a\nbad\n1\nbad", "a,b\nbad,bad\n1,2\nbad,worse"])
def test_faulty_rows_stay_for_the_caller_to_report(save, text):
    assert read_table(save(text)).frame["a"].tolist() == ["bad", 1, "bad"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,A\n1,2", "line 1: two columns are called 'a'"),
        ("a,b", "no rows"),
        ("1,2\n3,4", "no header"),
        ("a,b\n0,5,1", "line 2: there are 3 cells"),
        ("a;b\n1,234;1", "line 2: .*--decimal"),
    ],
)
def test_doubtful_tables(save, text, message):
    with pytest.raises(DataError, match=message):
        read_table(save(text))


def test_the_decimal_option(save):
    assert read_table(save("a\n1,234"), ReadOptions(decimal="comma")).frame["a"].tolist() == [1.234]


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "\r=1"])
def test_formulas_stay_text_in_cells_headings_and_index(text):
    frame = pd.DataFrame({text: [text]}, index=pd.Index([text], name="label"))
    header, row = csv.reader(io.StringIO(to_csv(frame, index=True)))
    assert [cell[0] for cell in (header[1], *row)] == ["'"] * 3


def test_a_formula_after_another_locales_separator_stays_text():
    assert to_csv(pd.DataFrame({"a": ["x;=1+1"]})) == "a\nx;'=1+1\n"


def test_numbers_stay_numbers_at_full_precision():
    frame = pd.DataFrame({"year": [-8000, 1], "x": [-1 / 3, math.nan], "mixed": [-1e-300, "ok"]})
    assert to_csv(frame) == f"year,x,mixed\n-8000,{-1 / 3!r},-1e-300\n1,,ok\n"


def test_whole_numbers_cast_doubt_on_their_own_column_only(save):
    frame = read_table(save("sigma\tk0\n1.125\t20\n1.250\t30")).frame
    assert frame.to_numpy().tolist() == [[1.125, 20], [1.25, 30]]
