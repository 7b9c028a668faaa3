"""Run the benchmarks: `python -m benchmarks [NAME ...]`. Exits with 1 if a target is missed."""

import argparse
import os
import platform
import sys
from importlib import import_module
from importlib.metadata import version

SUITES = (
    "fitting",
    "ranking",
    "refits",
    "evolution",
    "power",
    "study",
    "explorers",
    "site",
    "questions",
    "lessons",
    "grading",
    "install",
)
PEERS = ("numpy", "scipy", "pandas", "matplotlib", "statsmodels", "scikit-learn")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of: {', '.join(SUITES)}")
    names = parser.parse_args().names or SUITES
    if unknown := set(names) - set(SUITES):
        parser.error(f"no benchmark called {', '.join(sorted(unknown))}")

    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    print(", ".join(f"{name} {version(name)}" for name in PEERS), end="\n\n")
    print("| Measure | Ours | Peer | Ratio | Target | Met |\n|---|---|---|---|---|---|")
    all_met = True
    for name in names:
        for row in import_module(f"benchmarks.{name}").measure():
            print(row, flush=True)
            all_met &= row.met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
