"""A unit of work, packed for another process, and how that process runs it."""

import threading
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import cloudpickle
from threadpoolctl import threadpool_limits

# What the scheduler sends: the pickled setup, and the pickled task with its item. These pass
# between a run's own processes only; nothing pickled is ever saved or read from a file.
Job = tuple[bytes, bytes]

# IPOPT's linear solver is not thread-safe, and a Dask worker may have many threads.
_one_at_a_time = threading.Lock()


def pack_setup(setup: Callable[[], Any]) -> bytes:
    return cloudpickle.dumps(setup)


def pack(setup: bytes, task: Callable[[Any, Any], Any], item: Any) -> Job:
    return setup, cloudpickle.dumps((task, item))


@lru_cache(maxsize=1)
def _state(setup: bytes) -> Any:
    """Made once in each process: for an economy, this is where the model is compiled."""
    return cloudpickle.loads(setup)()


def run(job: Job) -> Any:
    with _one_at_a_time:
        task, item = cloudpickle.loads(job[1])
        state = _state(job[0])
        with threadpool_limits(limits=1):
            return task(state, item)
