"""Real processes on loopback, for tests and benchmarks."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from typing import NamedTuple

import httpx
import psutil

from tests.support import ROOT

TRIALS = [sys.executable, "-m", "trials"]
ENVIRONMENT = {k: v for k, v in os.environ.items() if k != "TRIALS_TOKEN"} | {
    "PYTHONPATH": str(ROOT)
}


class Server(NamedTuple):
    address: str
    process: psutil.Process
    client: httpx.Client

    def workers(self):
        return [
            p for p in self.process.children() if alive(p) and "spawn_main" in " ".join(p.cmdline())
        ]

    def post(self, route, table=None, config=None, files=(), **more):
        """Each file is a path, or a name with its content."""
        fields = [("table", table), ("config", config), *(("files", file) for file in files)]
        fields += [(name, more.pop(name, None)) for name in ("model", "model_config")]
        parts = [
            (n, f if isinstance(f, tuple) else (f.name, f.read_bytes())) for n, f in fields if f
        ]
        return self.client.post(route, files=parts, **more)


@contextmanager
def serving(data, *options):
    command = [*TRIALS, "serve", "--port", "0", "--data", str(data), *map(str, options)]
    with running(command, stdout=subprocess.PIPE, text=True) as process:
        port = re.search(r":(\d+)/", process.stdout.readline())[1]
        address = f"http://127.0.0.1:{port}"
        with httpx.Client(base_url=f"{address}/api/v1/", timeout=120, trust_env=False) as client:
            yield Server(address, psutil.Process(process.pid), client)


@contextmanager
def running(command, **options):
    with subprocess.Popen(list(map(str, command)), env=ENVIRONMENT, **options) as process:
        try:
            yield process
        finally:
            with suppress(psutil.Error):
                for each in (*psutil.Process(process.pid).children(recursive=True), process):
                    each.kill()
            process.kill()


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def until(condition, patience=90):
    deadline = time.monotonic() + patience
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return outcome
