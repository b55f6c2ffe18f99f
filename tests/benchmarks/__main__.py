"""`python -m tests.benchmarks [name ...]` runs each bench_<name>.py, whose `run()` yields figures."""

import importlib
import os
import sys
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"


def main(names):
    known = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
    if unknown := set(names) - set(known):
        sys.exit(f"No benchmark called {', '.join(sorted(unknown))}. Choose from: {', '.join(known)}.")
    missed = 0
    for name in names or known:
        print(f"\n{name}", flush=True)
        for figure in importlib.import_module(f"tests.benchmarks.bench_{name}").run():
            print(f"  {figure}", flush=True)
            missed += not figure.met
    print(f"\nTargets missed: {missed}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
