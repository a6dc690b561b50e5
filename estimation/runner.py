"""Workers and a store together: run the batches of a stage that are not yet done."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any

from estimation.settings import Execution
from estimation.store import Batch, Store
from estimation.workers import Workers


@dataclass(frozen=True)
class Runner:
    execution: Execution
    store: Store
    workers: Workers

    def run(
        self, stage: str, task: Callable[[Any, Any], Batch], items: Iterable[Any], count: int
    ) -> None:
        """`items` must come out the same every time, since a batch is known by its number."""
        done = sum(self.store.has(stage, number) for number in range(count))
        self.execution.report(stage, done, count)
        remaining = ((n, item) for n, item in enumerate(items) if not self.store.has(stage, n))
        for number, batch in self.workers.run(task, remaining):
            self.store.add(stage, number, batch)
            done += 1
            self.execution.report(stage, done, count)


@contextmanager
def running(
    execution: Execution, setup: Callable[[], Any], inputs: Mapping[str, Any]
) -> Iterator[Runner]:
    # Workers first: an unreachable cluster should leave the store as it was.
    with (
        closing(Workers(execution, setup)) as workers,
        closing(Store(execution.store, inputs, resume=execution.resume)) as store,
    ):
        yield Runner(execution, store, workers)
        store.finish()
