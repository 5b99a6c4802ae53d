"""The memory of a process with its children, over time."""

import threading
from contextlib import contextmanager, suppress

import numpy as np
import psutil


@contextmanager
def watching(pid):
    """Yields a list that fills with megabytes, twice a second."""
    samples, done = [], threading.Event()

    def watch():
        while not done.wait(0.5):
            with suppress(psutil.Error):
                family = [parent := psutil.Process(pid), *parent.children(recursive=True)]
                samples.append(sum(each.memory_info().rss for each in family) / 1e6)

    (thread := threading.Thread(target=watch)).start()
    try:
        yield samples
    finally:
        done.set()
        thread.join()


def by_quarter(samples):
    return ", ".join(f"{np.median(part):.0f}" for part in np.array_split(samples, 4)) + " MB"
