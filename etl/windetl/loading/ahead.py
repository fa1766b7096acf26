"""Reads files in a second thread, so that the next batch is ready when the warehouse has stored the last."""

import itertools
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from windetl.readers.model import TimeSeries

# Enough to pass the end of one file and the description of the next, and have its first batch in hand.
_ITEMS_AHEAD = 3


def read_ahead(readers: Iterable[Callable[[], TimeSeries]]) -> Generator[TimeSeries, None, None]:
    """Yield what each reader returns. Consume its batches before asking for the next, and close the generator.

    One thread does all the reading, because the NetCDF library is not safe in two.
    """

    def everything() -> Generator[Any, None, None]:
        for read in readers:
            content = read()
            yield content
            yield from content.batches
            yield None

    items = everything()
    pool = ThreadPoolExecutor(1)
    pending = deque(pool.submit(next, items, None) for _ in range(_ITEMS_AHEAD))

    def take() -> Iterator[Any]:
        while True:
            pending.append(pool.submit(next, items, None))
            yield pending.popleft().result()

    try:
        while (content := next(take())) is not None:
            yield replace(content, batches=itertools.takewhile(lambda batch: batch is not None, take()))
    finally:
        pool.shutdown(cancel_futures=True)
        items.close()
