"""The command line of the Lanz economy."""

import sys
from dataclasses import replace
from typing import Annotated

from cyclopts import Parameter

from models import lanz
from models.lanz.parameters import ECONOMY, Parameters
from models.toolkit import CommandLine, CommonFlags, FitFlags, WorkFlags

cli = CommandLine(ECONOMY, "models.lanz", Parameters)

Horizon = Annotated[str | None, Parameter(help="Years in the planner's problem: --set horizon=.")]
Preset = Annotated[str, Parameter(help="paper, or forecast: the set-up that `backtest` chose.")]


def _with_horizon(common: CommonFlags, horizon: str | None) -> CommonFlags:
    return common if horizon is None else replace(common, set=(*common.set, f"horizon={horizon}"))


@cli.verb
def solve(*, horizon: Horizon = None, common: CommonFlags = CommonFlags()) -> None:
    """Solve the planner's problem at the given parameters."""
    common = _with_horizon(common, horizon)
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
        _with_horizon(common, horizon),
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
        _with_horizon(common, horizon),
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


if __name__ == "__main__":
    sys.exit(cli.main())
