"""`make bench`. It prints the figures beside their targets, and fails where one is missed."""

import argparse
import math
import os
import platform
import statistics
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import baselines, product
from tests.benchmarks.fleet import Fleet
from tests.installation import scratch_database

PAGES = ("project", "result", "drill-down", "readings", "heat map", "asset")
# By the number of buses. The import's is how many times faster than Calc it must be.
TARGETS = {
    274: {
        "import": 2,
        "correction": 0.5,
        "review": 25,
        "memory": 400,
        "export": 15,
        "recalculation": 15,
        **dict.fromkeys(PAGES, 0.15),
    },
    2740: {"import": 8, "correction": 3, "review": 25, "memory": 1200, **dict.fromkeys(PAGES, 0.3)},
}
LABELS = {
    "import": "Upload to stored result, s",
    "correction": "Correction to new result, s",
    "review": "The data review adds to a calculation, %",
    **{page: f"Page: {page}, 95th percentile, s" for page in PAGES},
    "memory": "Peak memory, MB",
    "export": "Workbook: export, s",
    "recalculation": "Workbook: recalculation in Calc, s",
}


def misses(size, server):
    fleet = Fleet(size)
    with tempfile.TemporaryDirectory() as name, scratch_database(server) as url:
        folder, path = Path(name), Path(name, "fleet.csv")
        fleet.write_csv(path)
        print(f"\n{size:,} buses, {size * len(fleet.days):,} rows", flush=True)
        copy, times = baselines.copy_seconds(url, path), []
        postgresql = product.measure(  # in turns with Calc, since a machine's speed drifts
            fleet, path, folder / "postgresql", url, lambda: times.append(baselines.calc_seconds(fleet, folder))
        )
        calc = statistics.median(times)
        print(f"LibreOffice Calc: {calc:.1f} s. Bare COPY: {copy:.2f} s.", flush=True)
        sqlite = product.measure(fleet, path, folder / "sqlite", "")
    targets, missed = TARGETS[size] | {"import": calc / TARGETS[size]["import"]}, 0
    print(f"{'':40}{'Target':>10}{'PostgreSQL':>12}{'SQLite':>10}")
    for key, label in LABELS.items():
        targets.setdefault(key, math.inf)
        is_met = postgresql[key] <= targets[key] and sqlite[key] <= targets[key] * (
            1 if key in ("memory", "review") else 2
        )
        missed += not is_met
        print(f"{label:40}{targets[key]:10.4g}{postgresql[key]:12.3g}{sqlite[key]:10.3g}{'' if is_met else '  MISSED'}")
    return missed


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--buses", type=int, choices=TARGETS, action="append", help="both sizes, unless stated")
server = os.environ.get("TEST_DATABASE_URL", "postgres://postgres@127.0.0.1:5432/postgres")
print(f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
sys.exit(bool(sum(misses(size, server) for size in parser.parse_args().buses or TARGETS)))
