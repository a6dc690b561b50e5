"""Worker processes on this machine.

concurrent.futures would do, but for one thing: when a worker dies it fails all pending work.
"""

import multiprocessing
import signal
import sys
import threading
import traceback
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import wait
from typing import Any

import cloudpickle

from estimation import jobs
from estimation.errors import RunError

_MOST_DEATHS = 3
_GRACE_SECONDS = 3


class LocalPool:
    """Starts workers as they are needed, by `spawn` on every platform."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._processes: dict[Any, Any] = {}
        self._busy: dict[Any, tuple[int, jobs.Job]] = {}

    def run(self, numbered: Iterator[tuple[int, jobs.Job]]) -> Iterator[tuple[int, Any]]:
        """Results as they finish. A dead worker's job goes to a new one."""
        busy = self._busy
        orphans: deque[tuple[int, jobs.Job]] = deque()
        deaths: Counter[int] = Counter()

        def hand_out() -> None:
            while len(busy) < self._size:
                if (work := orphans.popleft() if orphans else next(numbered, None)) is None:
                    return
                pipe = next((p for p in self._processes if p not in busy), None) or self._start()
                busy[pipe] = work
                with suppress(OSError):  # A dead worker shows when its answer is read.
                    pipe.send(work[1])

        hand_out()
        while busy:
            pipe: Any = wait(list(busy))[0]
            number, job = busy.pop(pipe)
            try:
                failed, outcome = cloudpickle.loads(pipe.recv_bytes())
            except (EOFError, OSError):
                self._stop([pipe])
                deaths[number] += 1
                _give_up_after(deaths[number])
                orphans.append((number, job))
                hand_out()
                continue
            if failed:
                raise outcome
            hand_out()
            yield number, outcome

    def _start(self) -> Any:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs,), daemon=True)
        with _interrupts_ignored():
            process.start()
        theirs.close()
        self._processes[ours] = process
        return ours

    def _stop(self, pipes: list[Any]) -> None:
        """Ask first, so that workers free what they hold. The idle ones leave by themselves."""
        stopping = [(self._processes.pop(pipe), pipe in self._busy) for pipe in pipes]
        for pipe, (process, busy) in zip(pipes, stopping, strict=True):
            pipe.close()
            if busy:
                process.terminate()
        for process, _ in stopping:
            process.join(_GRACE_SECONDS)
            process.kill()
            process.join()

    def close(self) -> None:
        self._stop(list(self._processes))


def _give_up_after(deaths: int) -> None:
    if deaths >= _MOST_DEATHS:
        raise RunError(
            f"{deaths} workers in a row died on the same draws. If memory ran out, use fewer"
            ' workers. A script must start its work under `if __name__ == "__main__":`.'
        )


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """A child inherits this, so Ctrl-C reaches the parent alone, even while the child loads."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _serve(pipe: Any) -> None:
    """A worker's life, which ends when the parent's end of the pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    with suppress(EOFError, OSError):
        while True:
            job = pipe.recv()
            try:
                answer = False, jobs.run(job)
            except Exception as error:
                error.add_note(f"In a worker:\n{traceback.format_exc()}")
                answer = True, error
            pipe.send_bytes(cloudpickle.dumps(answer))
