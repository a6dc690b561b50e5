"""Evaluate a function once for each row of parameter values."""

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd

from estimation.errors import is_failed_draw
from estimation.runner import running
from estimation.settings import Execution
from estimation.store import Batch, Draw

_STAGE = "sweep"


def evaluate_rows(
    setup: Callable[[], Any],
    rows: Sequence[Mapping[str, Any]],
    execution: Execution | None = None,
    *,
    batch: int = 16,
    inputs: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """One row of results for each row of values, in order.

    `setup` makes the function, once in each worker; as for `Problem.simulator`, it may have a
    `reset` method. It maps a row to named numbers. The columns are `status` ("solved" or
    "failed"), those names, and `message`, which says why a row failed.
    """
    digest = hashlib.sha256(json.dumps(list(rows)).encode()).hexdigest()[:12]
    identity = {"rows (checksum)": digest, "batch": batch, **(inputs or {})}
    starts = range(0, len(rows), batch)
    with running(execution or Execution(), setup, identity) as runner:
        runner.run(_STAGE, _evaluate, (rows[i : i + batch] for i in starts), len(starts))
        table = pd.DataFrame(
            {"status": "failed" if draw.error else "solved", "message": draw.error, **results}
            for done in runner.store.batches(_STAGE)
            for draw, results in zip(done.draws, done.extra["results"], strict=True)
        )
    return table[[*table.columns.drop("message"), "message"]]


def _evaluate(function: Any, rows: Sequence[Mapping[str, Any]]) -> Batch:
    if hasattr(function, "reset"):
        function.reset()
    draws, results = [], []
    for row in rows:
        try:
            results.append({name: float(number) for name, number in function(row).items()})
            draws.append(Draw(dict(row), None))
        except Exception as error:
            if not is_failed_draw(error):
                raise
            results.append({})
            draws.append(Draw(dict(row), None, " ".join(str(error).split()) or "Failed.", 1, 1))
    return Batch(draws, {"results": results})
