import subprocess
import sys

import pytest

from data.__main__ import main


def test_the_table_goes_to_stdout_and_the_rest_to_stderr(save, capsys):
    path = save("Country;Year;Thousands\nChad;1960;3.001,25\nChad;1962;3100\nMali;1960;1", "utf-16")
    assert main(["read", str(path), "--entity", "chad"]) == 0
    printed = capsys.readouterr()
    assert printed.out == "year,value\n1960,3001.25\n1962,3100\n"
    for fact in ("utf-16", "long", "semicolons", "'Thousands'", "no value for 1961"):
        assert fact in printed.err


@pytest.mark.parametrize("argv", [["read"], ["raed"], ["read", "absent"], ["read", "x", "--nope"]])
def test_bad_input_exits_with_2(argv, capsys):
    assert main(argv) == 2
    printed = capsys.readouterr()
    assert printed.err.startswith("error: ")
    assert not printed.out


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "data", "read", "--help"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--decimal" in run.stdout
    assert "pandas" not in run.stderr
