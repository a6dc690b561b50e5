"""The command line of the Artzrouni-Komlos economy."""

import sys
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from models import artzrouni_komlos
from models.artzrouni_komlos.parameters import (
    DEFAULT_FITTED_RUNS,
    DEFAULT_RUNS,
    ECONOMY,
    Parameters,
)
from models.toolkit import CommandLine, CommonFlags, FitFlags, WorkFlags

cli = CommandLine(ECONOMY, "models.artzrouni_komlos", Parameters)

Reading = Annotated[
    str | None, Parameter(help="Of equation (11): inferred (the default) or printed.")
]
Runs = Annotated[int, Parameter(help="Histories to draw for each set of parameters.")]


@cli.verb
def simulate(
    *,
    runs: Runs = DEFAULT_RUNS,
    reading: Reading = None,
    common: CommonFlags = CommonFlags(),
    work: WorkFlags = WorkFlags(),
) -> None:
    """Draw histories from 8000 BC to AD 1900, and find when they escape."""
    cli.run(
        "simulate",
        common.setting(reading=reading),
        lambda job: artzrouni_komlos.simulate(
            job.parameters, data=job.data, runs=runs, seed=job.seed, execution=job.execution
        ),
        work,
    )


@cli.verb
def escape(
    *,
    capital: float = 100.0,
    savings: float = 0.04,
    total: float | None = None,
    rural: float | None = None,
    urban: float | None = None,
    common: CommonFlags = CommonFlags(),
) -> None:
    """Find the states that escape the Malthusian trap, and test one.

    Parameters
    ----------
    capital
        The capital stock.
    savings
        The savings rate, constant from the state on.
    total
        Million people to split between the sectors. Default: 300, or --rural plus --urban.
    rural
        Million people in the subsistence sector of the state to test.
    urban
        Million people in its capital-producing sector.
    """
    cli.run(
        "escape",
        common,
        lambda job: artzrouni_komlos.escape(
            job.parameters, capital=capital, savings=savings, total=total, rural=rural, urban=urban
        ),
        reads_data=False,
    )


@cli.verb
def estimate(
    *,
    runs: Runs = DEFAULT_FITTED_RUNS,
    source: str | None = None,
    reading: Reading = None,
    common: CommonFlags = CommonFlags(),
    fit: FitFlags = FitFlags(),
    work: WorkFlags = WorkFlags(),
) -> None:
    """Fit the crisis parameters to historical world population.

    Parameters
    ----------
    source
        The estimates to fit: hyde (the default), mcevedy_jones or biraben.
    """
    options = fit.options(common)
    cli.run(
        "estimate",
        common.setting(reading=reading),
        lambda job: artzrouni_komlos.estimate(
            job.parameters,
            runs=runs,
            source=source and source.strip().lower(),
            data=job.data,
            options=options,
            execution=job.execution,
        ),
        work,
    )


@cli.verb
def sweep(
    file: Path,
    /,
    *,
    runs: Runs = DEFAULT_RUNS,
    reading: Reading = None,
    common: CommonFlags = CommonFlags(),
    work: WorkFlags = WorkFlags(),
) -> None:
    """Simulate once for each row of parameter values, and write sweep.csv.

    Parameters
    ----------
    file
        A table with parameters' names as its heading.
    """
    cli.run_sweep(file, common.setting(reading=reading), work, runs=runs)


if __name__ == "__main__":
    sys.exit(cli.main())
