"""The command line of the Artzrouni-Komlos economy."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from models import artzrouni_komlos as economy
from models.artzrouni_komlos.parameters import (
    DEFAULT_FITTED_RUNS,
    DEFAULT_RUNS,
    ECONOMY,
    Parameters,
)
from models.toolkit import CommandLine, CommonFlags, FitFlags, InputError, WorkFlags

if TYPE_CHECKING:
    from models.toolkit import Run
    from models.toolkit.job import Job

Reading = Annotated[
    str | None, Parameter(help="Of equation (11): inferred (the default) or printed.")
]


def _with_reading(common: CommonFlags, reading: str | None) -> CommonFlags:
    return common if reading is None else replace(common, set=(*common.set, f"reading={reading}"))


def _refuse_data(verb: str, common: CommonFlags) -> None:
    if common.data:
        raise InputError(f"{ECONOMY.name} {verb} reads no data, so --data has no effect.")


class _CommandLine(CommandLine):
    """The shared `sweep` has no --runs."""

    def sweep(
        self,
        file: Path,
        /,
        *,
        runs: int = DEFAULT_RUNS,
        common: CommonFlags = CommonFlags(),
        work: WorkFlags = WorkFlags(),
    ) -> None:
        """Simulate once for each row of parameter values, and write sweep.csv.

        Parameters
        ----------
        file
            A table with parameters' names as its heading.
        runs
            Histories for each row.
        """
        _refuse_data("sweep", common)

        def compute(job: "Job") -> "Run":
            return economy.sweep(
                job.data["rows"], job.parameters, runs=runs, seed=job.seed, execution=job.execution
            )

        self.run("sweep", common, compute, work, {"rows": file})


cli = _CommandLine(ECONOMY, "models.artzrouni_komlos", Parameters)


@cli.verb
def simulate(
    *,
    runs: int = DEFAULT_RUNS,
    reading: Reading = None,
    common: CommonFlags = CommonFlags(),
    work: WorkFlags = WorkFlags(),
) -> None:
    """Draw histories from 8000 BC to AD 1900, and find when they escape.

    Parameters
    ----------
    runs
        How many histories.
    """
    cli.run(
        "simulate",
        _with_reading(common, reading),
        lambda job: economy.simulate(
            job.parameters, runs=runs, data=job.data, seed=job.seed, execution=job.execution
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
    _refuse_data("escape", common)
    cli.run(
        "escape",
        common,
        lambda job: economy.escape(
            job.parameters, capital=capital, savings=savings, total=total, rural=rural, urban=urban
        ),
    )


@cli.verb
def estimate(
    *,
    runs: int = DEFAULT_FITTED_RUNS,
    source: str | None = None,
    reading: Reading = None,
    common: CommonFlags = CommonFlags(),
    fit: FitFlags = FitFlags(),
    work: WorkFlags = WorkFlags(),
) -> None:
    """Fit the crisis parameters to historical world population.

    Parameters
    ----------
    runs
        Histories for each trial.
    source
        The estimates to fit: hyde (the default), mcevedy_jones or biraben.
    """
    options = fit.options(common)
    cli.run(
        "estimate",
        _with_reading(common, reading),
        lambda job: economy.estimate(
            job.parameters,
            runs=runs,
            source=source,
            data=job.data,
            options=options,
            execution=job.execution,
        ),
        work,
    )


if __name__ == "__main__":
    sys.exit(cli.main())
