"""`simulate` and `sweep`: histories at given parameters."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from estimation import Execution
from models import toolkit
from models.bar_leukhina import demography, ensemble, figures, measures, targets
from models.bar_leukhina.parameters import AFTER, DEFAULT_RUNS, ECONOMY, Parameters


def simulate(
    parameters: Parameters | None = None,
    *,
    data: Mapping[str, Any] | None = None,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    execution: Execution | None = None,
) -> toolkit.Run:
    """Means over `runs` histories, every 25 years from 1605 to 1980. Nothing is recalibrated.

    In `data`, adult_mortality, child_mortality and fertility drive the model; output_per_head and
    population are only drawn beside it.
    """
    p = parameters or Parameters()
    ensemble.check_sampling(runs, seed, execution)
    observations = targets.observe(data)
    records = demography.Records(observations)
    process = records.process(p)
    histories = ensemble.run(p, process, runs, seed, execution)
    paths = histories.paths()
    rows = histories.rows().rename(index=measures.ROWS, columns={"error": "monte_carlo_error"})
    observed_rise = targets.rise(observations["output_per_head"])
    caption = (
        f"Means of {runs:,} histories, and the range of the first {min(runs, ensemble.BATCH):,}."
        " The paper means its model for the years to 1880; paths.csv goes on to 1980."
    )
    sections = [
        toolkit.Section(
            "Paths",
            toolkit.Chart("means", caption, partial(figures.means, paths, observations)),
            toolkit.Table("results", "The rows of the paper's Table 2.", rows, shown=False),
        ),
        toolkit.Section(
            "One history",
            toolkit.Chart(
                "history",
                "The first history. Growth factors are to the next period, averaged over regions.",
                partial(figures.history, p, histories, observations),
                6.6,
            ),
        ),
        toolkit.Section("Mortality and fertility", process_table("process", p, process)),
    ]
    record = toolkit.Record(
        economy=ECONOMY,
        verb="simulate",
        title=f"{runs:,} histories of England",
        parameters=p,
        results={"runs": runs, **histories.results(), "observed_log_output_rise": observed_rise},
        sections=sections,
        headline=rows,
        seed=seed,
        checksums=observations.checksums,
        notes=demography.notes(observations, records),
        warnings=[*demography.warnings(p.mortality), *histories.warnings()],
    )
    return toolkit.Run.of(paths, record)


def process_table(name: str, p: Parameters, process: demography.Process) -> toolkit.Table:
    caption = (
        f"Section 3.1 with the series '{p.mortality}', for the 25 years from each year: the mean"
        " and standard deviation of a region's log shock, fertility, and the expected rates."
    )
    return toolkit.Table(name, caption, process.table())


def sweep(
    rows: pd.DataFrame | Any,
    parameters: Parameters | None = None,
    *,
    data: Mapping[str, Any] | None = None,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    execution: Execution | None = None,
) -> toolkit.Run:
    """Headline results of `simulate` for each row of parameter values, all on the same shocks."""
    p = parameters or Parameters()
    ensemble.check_sampling(runs, seed)
    observations = targets.observe(data, targets.DEMOGRAPHY)
    records = demography.Records(observations)
    inputs = {"runs": runs, **observations.checksums}
    headline = partial(_headline, records, runs, seed)
    run = toolkit.sweep(ECONOMY, p, rows, headline, execution, seed=seed, inputs=inputs)
    series = run.get("mortality", [p.mortality])
    run.record = replace(
        run.record,
        results={**run.results, "runs": runs},
        checksums={**run.record.checksums, **observations.checksums},
        notes=[*run.record.notes, *demography.notes(observations, records)],
        warnings=[*run.record.warnings, *demography.warnings(*series)],
    )
    return run


def _headline(
    records: demography.Records, runs: int, seed: int
) -> Callable[[Parameters], dict[str, float]]:
    def headline(p: Parameters) -> dict[str, float]:
        histories = ensemble.run(p, records.process(p), runs, seed)
        results, last = histories.results(), histories.paths().loc[AFTER]
        levels = {f"{name}_{AFTER}": last[name] for name in ("population", "innovation_time")}
        swept = {name: results[name] for name in ("log_output_rise", "tfp_ratio")} | levels
        if runs > 1:
            swept["log_output_rise_error"] = results["log_output_rise_error"]
        return swept | {"capped_histories": histories.capped}

    return headline
