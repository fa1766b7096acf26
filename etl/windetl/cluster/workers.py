"""Runs shares on the workers of a Dask scheduler."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from windetl.cluster.shares import Result, Share, work_out
from windetl.errors import WindetlError

# How long to wait for the scheduler to answer, and for a cluster with no worker to get one.
CONNECT_S = 15
WORKER_WAIT_S = 120


class Cluster:
    """A connection to a scheduler. Get one from `cluster_at`."""

    def __init__(self, client: Any, address: str) -> None:
        self.client = client
        self.address = address

    def count_workers(self) -> int:
        """Return how many workers there are, waiting a while for the first."""
        try:
            self.client.wait_for_workers(1, timeout=WORKER_WAIT_S)
        except TimeoutError as error:
            raise WindetlError(
                f"{self.address}: has had no worker for {WORKER_WAIT_S} s. Start some with `dask worker`."
            ) from error
        return len(self.client.nthreads())

    def run(self, shares: Sequence[Share]) -> Iterator[Result]:
        """Yield each share's result once, as it comes. The scheduler gives a dead worker's shares to the others."""
        try:
            yield from self._results(shares)
        except WindetlError:
            raise
        # Whatever went wrong on another machine comes back as its own exception: a full disk, a missing package.
        except Exception as error:
            cause = f"{type(error).__name__}: {str(error).partition(chr(10))[0]}"
            raise WindetlError(
                f"{self.address}: the cluster failed, and nothing was stored ({cause}). The scheduler and every worker "
                "need the same windetl, and the workers the same files at the same paths."
            ) from error

    def _results(self, shares: Sequence[Share]) -> Iterator[Result]:
        import distributed

        pending = {self.client.submit(_work_out_on_worker, share, pure=False) for share in shares}
        while pending:
            try:
                done, pending = distributed.wait(pending, timeout=5, return_when="FIRST_COMPLETED")
            except TimeoutError:
                self.count_workers()
                continue
            for future in done:
                yield future.result()
                future.release()


@contextmanager
def cluster_at(address: str) -> Iterator[Cluster]:
    """Connect to a scheduler, and word its failures for users."""
    try:
        import distributed
    except ImportError as error:
        raise WindetlError('--scheduler needs Dask: pip install "windetl[cluster]".') from error
    # Given no host, Dask would start a cluster of its own.
    if not address.rpartition("://")[2].partition(":")[0].strip():
        raise WindetlError(f"--scheduler needs an address such as tcp://HOST:8786, not {address!r}.")
    client_class: Any = distributed.Client
    try:
        client = client_class(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise WindetlError(
            f"{address}: no Dask scheduler answers there. Check --scheduler (tcp://HOST:PORT)."
        ) from error
    with client, client.as_current():
        yield Cluster(client, address)


def _work_out_on_worker(share: Share) -> Result:
    from distributed import get_worker

    # Dask clears this folder after a worker that was killed.
    return work_out(share, get_worker().local_directory)
