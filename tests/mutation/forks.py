"""Running a function in a forked process, which starts with all that has been imported and leaves nothing behind."""

import os
import pickle
import select
import traceback
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

Job = TypeVar("Job")


def forked(work: Callable[[Job], Any], jobs: Iterable[Job], processes: int) -> Iterator[tuple[Job, Any]]:
    """Yield each job with what `work` returns for it, or with None if its process died."""
    running: dict[int, tuple[Job, int]] = {}

    def finish_one() -> tuple[Job, Any]:
        pipe = select.select(list(running), [], [])[0][0]
        job, process = running.pop(pipe)
        with os.fdopen(pipe, "rb") as reader:
            answer = reader.read()
        os.waitpid(process, 0)
        return job, pickle.loads(answer) if answer else None

    for job in jobs:
        pipe, other_end = os.pipe()
        if not (process := os.fork()):
            try:
                with os.fdopen(other_end, "wb") as writer:
                    pickle.dump(work(job), writer)
            except Exception:
                traceback.print_exc()
            finally:
                os._exit(0)
        os.close(other_end)
        running[pipe] = job, process
        if len(running) == processes:
            yield finish_one()
    while running:
        yield finish_one()
