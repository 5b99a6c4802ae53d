"""`python -m benchmarks` runs them all; `python -m benchmarks speed batch` those named."""

import sys
from importlib import import_module

NAMES = ("speed", "batch", "service", "published", "inversion", "scatter", "laws", "contract")

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"No benchmark {', '.join(unknown)}. Choose from {', '.join(NAMES)}.")
for name in sys.argv[1:] or NAMES:
    module = import_module(f"benchmarks.{name}")
    print(f"\n== {name}: {module.__doc__}", flush=True)
    module.main()
