"""`python -m benchmarks [NAME ...]` runs the files `bench_NAME.py`. It fails if a target is missed."""

import sys
from importlib import import_module
from pathlib import Path

names = sys.argv[1:] or sorted(path.stem[6:] for path in Path(__file__).parent.glob("bench_*.py"))
missed = 0
for name in names:
    module = import_module(f"benchmarks.bench_{name}")
    print(f"\n{module.__doc__}")
    for ratio in module.measure():
        print(ratio, flush=True)
        missed += not ratio.met
print(f"\n{missed} target(s) missed" if missed else "\nEvery target is met")
sys.exit(1 if missed else 0)
