"""The command line of the Bar-Leukhina economy."""

import sys
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from models import bar_leukhina
from models.bar_leukhina.parameters import DEFAULT_FITTED_RUNS, DEFAULT_RUNS, ECONOMY, Parameters
from models.toolkit import CommandLine, CommonFlags, FitFlags, InputError, WorkFlags

cli = CommandLine(ECONOMY, "models.bar_leukhina", Parameters)

Mortality = Annotated[
    str | None, Parameter(help="The adult mortality series: paper (the default) or observed.")
]
Runs = Annotated[int, Parameter(help="Histories to draw for each set of parameters.")]


@cli.verb
def calibrate(
    *,
    innovation_time: float | None = None,
    output_growth: float | None = None,
    plague_population: float | None = None,
    plague_wage: float | None = None,
    mortality: Mortality = None,
    common: CommonFlags = CommonFlags(),
) -> None:
    """Derive phi, eta and sigma from balanced growth and the Black Death.

    With --set sigma=VALUE, sigma is held and the innovation time is derived instead.

    Parameters
    ----------
    innovation_time
        The share of young adults' time. Default: 0.05.
    output_growth
        The factor by which output per head grows in 25 years. Default: 1.045.
    plague_population
        Population 25 years after the Black Death, over before. Default: 0.55.
    plague_wage
        The same ratio for the real wage. Default: 1.2.
    """
    held = common.assigned()
    for name in held.keys() & {"phi", "eta"}:
        raise InputError(f"calibrate derives {name}. Change a target instead: see --help.")
    cli.run(
        "calibrate",
        common.setting(mortality=mortality),
        lambda job: bar_leukhina.calibrate(
            job.parameters,
            data=job.data,
            sigma=job.parameters.sigma if "sigma" in held else None,
            innovation_time=innovation_time,
            output_growth=output_growth,
            plague_population=plague_population,
            plague_wage=plague_wage,
        ),
    )


@cli.verb
def simulate(
    *,
    runs: Runs = DEFAULT_RUNS,
    mortality: Mortality = None,
    common: CommonFlags = CommonFlags(),
    work: WorkFlags = WorkFlags(),
) -> None:
    """Draw histories of England from 1605, at the given parameters."""
    cli.run(
        "simulate",
        common.setting(mortality=mortality),
        lambda job: bar_leukhina.simulate(
            job.parameters, data=job.data, runs=runs, seed=job.seed, execution=job.execution
        ),
        work,
    )


@cli.verb
def experiments(
    *,
    runs: Runs = DEFAULT_RUNS,
    mortality: Mortality = None,
    common: CommonFlags = CommonFlags(),
    work: WorkFlags = WorkFlags(),
) -> None:
    """Redo Tables 2 and 3 and Figures 1 to 3, under both mortality series.

    --mortality chooses the series for paths.csv.
    """
    cli.run(
        "experiments",
        common.setting(mortality=mortality),
        lambda job: bar_leukhina.experiments(
            job.parameters, data=job.data, runs=runs, seed=job.seed, execution=job.execution
        ),
        work,
    )


@cli.verb
def estimate(
    *,
    runs: Runs = DEFAULT_FITTED_RUNS,
    mortality: Mortality = None,
    common: CommonFlags = CommonFlags(),
    fit: FitFlags = FitFlags(),
    work: WorkFlags = WorkFlags(),
) -> None:
    """Fit phi and eta to the growth of English output per head."""
    options = fit.options(common)
    cli.run(
        "estimate",
        common.setting(mortality=mortality),
        lambda job: bar_leukhina.estimate(
            job.parameters, data=job.data, options=options, runs=runs, execution=job.execution
        ),
        work,
    )


@cli.verb
def sweep(
    file: Path,
    /,
    *,
    runs: Runs = DEFAULT_RUNS,
    mortality: Mortality = None,
    common: CommonFlags = CommonFlags(),
    work: WorkFlags = WorkFlags(),
) -> None:
    """Simulate once for each row of parameter values, and write sweep.csv.

    Parameters
    ----------
    file
        A table with parameters' names as its heading.
    """
    cli.run_sweep(file, common.setting(mortality=mortality), work, runs=runs)


if __name__ == "__main__":
    sys.exit(cli.main())
