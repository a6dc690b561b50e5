"""The command line of the Lanz economy."""

import sys
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from models import lanz
from models.lanz.parameters import ECONOMY, Parameters
from models.toolkit import CommandLine, CommonFlags, FitFlags, WorkFlags

cli = CommandLine(ECONOMY, "models.lanz", Parameters)

Horizon = Annotated[str | None, Parameter(help="Years in the planner's problem: --set horizon=.")]
Preset = Annotated[str, Parameter(help="paper, or forecast: the set-up that `backtest` chose.")]


@cli.verb
def solve(*, horizon: Horizon = None, common: CommonFlags = CommonFlags()) -> None:
    """Solve the planner's problem at the given parameters."""
    common = common.setting(horizon=horizon)
    cli.run("solve", common, lambda job: lanz.solve(job.parameters, data=job.data))


@cli.verb
def estimate(
    *,
    preset: Preset = "paper",
    horizon: Horizon = None,
    common: CommonFlags = CommonFlags(),
    fit: FitFlags = FitFlags(),
    work: WorkFlags = WorkFlags(),
) -> None:
    """Fit the model to population, GDP, cropland and TFP."""
    options = fit.options(common)
    cli.run(
        "estimate",
        common.setting(horizon=horizon),
        lambda job: lanz.estimate(
            job.parameters, data=job.data, options=options, preset=preset, execution=job.execution
        ),
        work,
    )


@cli.verb
def project(
    *,
    start: Annotated[int | None, Parameter(name="--from")] = None,
    preset: Preset = "paper",
    horizon: Horizon = None,
    common: CommonFlags = CommonFlags(),
    fit: FitFlags = FitFlags(),
    work: WorkFlags = WorkFlags(),
) -> None:
    """Fit the model, and project it to 2100 with a band.

    Parameters
    ----------
    start
        Fit up to this year, and start from its observed population and cropland.
    """
    options = fit.options(common)
    cli.run(
        "project",
        common.setting(horizon=horizon),
        lambda job: lanz.project(
            job.parameters,
            data=job.data,
            options=options,
            preset=preset,
            start=start,
            execution=job.execution,
        ),
        work,
    )


@cli.verb
def scenarios(
    file: Path | None = None,
    /,
    *,
    horizon: Horizon = None,
    common: CommonFlags = CommonFlags(),
    fit: FitFlags = FitFlags(),
    work: WorkFlags = WorkFlags(),
) -> int:
    """Compare cases with a baseline. With no file, run the paper's sensitivity analysis.

    Parameters
    ----------
    file
        A TOML file of cases.
    """
    options = fit.options(common)
    run = cli.run(
        "scenarios",
        common.setting(horizon=horizon),
        lambda job: lanz.scenarios(
            file, job.parameters, data=job.data, options=options, execution=job.execution
        ),
        work,
    )
    return int(run.record.solver["status"] == "partial")


@cli.verb
def backtest(
    *,
    cutoff: Annotated[tuple[int, ...], Parameter(consume_multiple=True)] = (1990, 2000, 2010),
    horizon: Horizon = None,
    common: CommonFlags = CommonFlags(),
    work: WorkFlags = WorkFlags(),
) -> None:
    """Fit up to each cut-off in several ways, and score the years after it.

    Parameters
    ----------
    cutoff
        Two years or more. The best set-up is chosen on all but the last.
    """
    cli.run(
        "backtest",
        common.setting(horizon=horizon),
        lambda job: lanz.backtest(
            job.parameters, data=job.data, cutoffs=cutoff, execution=job.execution
        ),
        work,
    )


@cli.verb
def horizon(
    *,
    until: int = 2160,
    tolerance: float = 1e-5,
    restart: int | None = None,
    horizon: Horizon = None,
    common: CommonFlags = CommonFlags(),
) -> None:
    """Measure the error from a finite horizon, and find the horizon that a tolerance needs.

    Parameters
    ----------
    until
        The last year that matters.
    tolerance
        The largest relative error to allow in any variable.
    restart
        When the planner starts afresh, to check that the plan stands. Default: --until.
    """
    cli.run(
        "horizon",
        common.setting(horizon=horizon),
        lambda job: lanz.horizon(
            job.parameters,
            until=until,
            tolerance=tolerance,
            restart=restart,
            execution=job.execution,
        ),
        reads_data=False,
    )


if __name__ == "__main__":
    sys.exit(cli.main())
