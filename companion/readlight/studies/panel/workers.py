"""Where the feature step runs: Dask on this computer, which opens no socket, or a cluster that the user names."""

import multiprocessing
import re
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

import dask.config
from dask.base import compute
from dask.delayed import delayed

from readlight.errors import ReadlightError

T = TypeVar("T")

_JOBS_PER_WORKER = 4
_WORKER_PATIENCE_S = 60
_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:]+\]):\d{1,5}")


@dataclass(frozen=True)
class Workers:
    """`options` are those of `dask.compute`."""

    count: int
    options: dict[str, Any]

    def run(self, jobs: Iterable[Callable[[], T]]) -> Iterator[T]:
        """Results come in the order of the jobs. A few are under way at a time, so that none pile up anywhere."""
        waiting = iter(jobs)
        while wave := [delayed(job, pure=False)() for job in islice(waiting, _JOBS_PER_WORKER * self.count)]:
            yield from compute(*wave, **self.options)  # type: ignore[no-untyped-call]


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    """One worker is this process itself. A LocalCluster would listen on ports at which any local user can run code."""
    if count == 1:
        yield Workers(1, {"scheduler": "synchronous"})
        return
    with ProcessPoolExecutor(count, multiprocessing.get_context("spawn")) as processes:
        try:
            yield Workers(count, {"scheduler": "processes", "pool": processes, "chunksize": 1})
        except BrokenProcessPool as error:
            raise ReadlightError(
                "A worker was stopped, most likely for lack of memory. Try fewer --workers."
            ) from error


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    if not _ADDRESS.fullmatch(address) or int(address.rpartition(":")[2]) > 65_535:
        raise ReadlightError(f"{address!r} is not a scheduler's address. Write it like tcp://HOST:8786.")
    from distributed import Client, KilledWorker

    try:
        client = Client(address, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, RuntimeError, TypeError) as error:
        raise ReadlightError(f"Cannot reach a Dask scheduler at {address}: {error}") from error
    # The sums of a partition travel inside their job.
    with client, dask.config.set({"distributed.admin.large-graph-warning-threshold": "2GB"}):
        try:
            client.wait_for_workers(1, timeout=_WORKER_PATIENCE_S)
            yield Workers(sum(client.nthreads().values()), {"scheduler": client})  # type: ignore[no-untyped-call]
        except TimeoutError as error:
            raise ReadlightError(f"The cluster at {address} has no worker that answers.") from error
        except (ImportError, KilledWorker) as error:
            raise ReadlightError(
                f"The cluster at {address} could not run the feature step: {error}. Its scheduler and workers need "
                "this version of Readlight with the `panel` extra."
            ) from error
