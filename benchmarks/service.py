"""20 clients send 500 simulated records to one server on loopback."""

import io
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd

import trials
from benchmarks.draws import records
from benchmarks.memory import by_quarter, watching
from tests.servers import serving
from trials.io.config_file import to_toml

CLIENTS, COUNT, DISTINCT = 20, 500, 50


def main():
    cases = []
    for table, config, _ in records(DISTINCT):
        text = table.to_csv(index=False, float_format="%.7g")
        wake = float(trials.analyze(pd.read_csv(io.StringIO(text)), config).wake_fraction)
        cases.append((("run.csv", text.encode()), ("run.toml", to_toml(config).encode()), wake))

    with tempfile.TemporaryDirectory() as data, serving(data) as server:

        def ask(number):
            table, config, wake = cases[number % DISTINCT]
            answer = server.post("analyze", table, config).raise_for_status().json()
            return answer["id"], abs(answer["results"]["wake_fraction"]["value"] - wake) < 1e-7

        with ThreadPoolExecutor(CLIENTS) as clients, watching(server.process.pid) as memory:
            start, delays = time.perf_counter(), []
            calls = [clients.submit(ask, number) for number in range(COUNT)]
            while not all(call.done() for call in calls):
                delays.append(
                    server.client.get("health").raise_for_status().elapsed.total_seconds()
                )
                time.sleep(0.05)
            seconds = time.perf_counter() - start
        ids, right = zip(*(call.result() for call in calls), strict=True)
        listed = server.client.get("results", params={"limit": 1000}).json()["results"]
    print(f"{sum(right)} of {COUNT} right, {len(set(ids) & {e['id'] for e in listed})} stored")
    print(f"{COUNT / seconds:.1f} analyses a second; memory by quarter {by_quarter(memory)}")
    print(f"health at the 95th percentile: {1e3 * np.quantile(delays, 0.95):.0f} ms")
