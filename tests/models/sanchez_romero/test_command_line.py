"""The verbs as users type them."""

import json
from pathlib import Path

import pandas as pd
import pytest

from models.sanchez_romero import solve, sweep
from models.sanchez_romero.__main__ import cli

EXAMPLES = Path(__file__).parents[3] / "examples" / "sanchez_romero"
SMALL = ["--set", "period=5", "--set", "first_year=1750", "--set", "last_year=2100"]


def test_solve_writes_its_folder(tmp_path, capsys):
    assert cli.main(["solve", "--estimates", *SMALL, "--out", str(tmp_path)]) == 0
    assert "--estimates" not in capsys.readouterr().err
    columns = "year population output consumption capital depreciation hours migrant_assets"
    assert list(pd.read_csv(tmp_path / "paths.csv"))[:8] == columns.split()
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["results"]["goods_market_gap"] < 1e-6
    assert summary["parameters"]["theta"] != 0.43
    assert "figures/fit.png" in summary["files"]


def test_solve_at_table_1_points_to_the_estimates(small):
    assert "--estimates" in " ".join(solve(small).record.notes)


def test_experiments_prints_the_four_tables_beside_the_papers(tmp_path, capsys):
    assert cli.main(["experiments", *SMALL, "--workers", "1", "--out", str(tmp_path)]) == 0
    printed = capsys.readouterr().out
    assert all(text in printed for text in ("Table 2", "Table 3", "Table 4", "Table 5", "16.8"))


def test_experiments_takes_the_example_paths(tmp_path):
    files = {
        "total_fertility": "fertility_recovers",
        "replacement_rate": "lower_pensions",
        "education": "more_graduates",
    }
    flags = [f"--path={name}={EXAMPLES / file}.csv" for name, file in files.items()]
    assert cli.main(["experiments", *SMALL, *flags, "--workers", "1", "--out", str(tmp_path)]) == 0
    rate = pd.read_csv(tmp_path / "paths.csv", index_col="year")["replacement_rate"]
    assert rate[[2045, 2100]].tolist() == pytest.approx([0.49, 0.4])


def test_sweep_solves_each_row_as_solve_would_and_marks_failures(small):
    table = sweep(pd.DataFrame({"c_bar_m": [0.05, 0.6], "j_r": [70, 65]}), small)
    assert table["status"].tolist()[1] == "failed"
    assert "subsistence" in table["message"][1]
    for name, value in solve(small.replace(c_bar_m=0.05, j_r=70)).results.items():
        assert table.at[0, name] == value


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("f_fab\n0.4886\n0.5", "line 3: f_fab shapes the population"),
        ("frozen_year\n1800\n1850", "line 3: frozen_year has no effect"),
    ],
)
def test_sweep_refuses_a_column_that_it_cannot_vary(tmp_path, capsys, rows, message):
    (file := tmp_path / "rows.csv").write_text(rows)
    assert cli.main(["sweep", str(file), *SMALL, "--out", str(tmp_path / "out")]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["solve", *SMALL, "--set", "c_bar_m=0.6"], 1, "cannot afford subsistence"),
        (["solve", "--solver", "ipopt"], 2, "period=5"),
        (["solve", "--solver", "newton"], 2, "cohorts, ipopt"),
        (["solve", "--estimates", "--params", "p.toml"], 2, "Choose one"),
        (["solve", "--data", "employment=e.csv"], 2, "no use of employment"),
        (["solve", "--data", "demography=nowhere"], 2, "reconstruct"),
        (["experiments", "--resume"], 2, "nothing to --resume"),
        (["sensitivity", "--only", "rh"], 2, "Did you mean rho"),
    ],
)
def test_a_failure_leaves_a_message_and_no_results(tmp_path, capsys, words, status, message):
    assert cli.main([*words, "--out", str(tmp_path / "out")]) == status
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
