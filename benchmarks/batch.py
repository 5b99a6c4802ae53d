"""1000 simulated two-minute records, on one core and on two."""

import subprocess
import tempfile
import time
from pathlib import Path

import pandas as pd
import psutil

from benchmarks.draws import records
from benchmarks.memory import by_quarter, watching
from tests.servers import TRIALS, running
from trials.io.config_file import to_toml

COUNT = 1000


def timed(folder, out, cores):
    """The whole command is confined to those cores, so that one core means one."""
    command = [*TRIALS, "batch", folder / "runs", "--out", folder / out, "--jobs", cores]
    start = time.perf_counter()
    with running(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        psutil.Process(process.pid).cpu_affinity(psutil.Process().cpu_affinity()[:cores])
        with watching(process.pid) as memory:
            assert process.wait() == 0
            return time.perf_counter() - start, memory


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "runs").mkdir()
        for number, record in enumerate(records(COUNT)):
            record.table.to_csv(folder / f"runs/{number}.csv", index=False, float_format="%.7g")
        (folder / "runs" / "trials.toml").write_text(to_toml(record.config))
        seconds = {}
        for cores in (1, 2):
            seconds[cores], memory = timed(folder, f"on-{cores}", cores)
            print(f"{cores} core: {seconds[cores]:.0f} s; memory by quarter {by_quarter(memory)}")
        one, two = (pd.read_csv(folder / f"on-{cores}" / "summary.csv") for cores in (1, 2))
        print(f"{seconds[1] / seconds[2]:.2f} times as fast; summaries equal: {one.equals(two)}")
        print(f"again, all unchanged: {timed(folder, 'on-2', 2)[0]:.1f} s")
