"""`make fuzz`: a spoilt file must be read or refused, with no traceback and no hang."""

import argparse
import contextlib
import faulthandler
import io
import json
import random
import sys
import tempfile
import time
import traceback
from collections import Counter
from pathlib import Path

from config.offline import calculate_command
from config.reading import read_command
from config.verifying import verify_command
from tests.cases import NAMES, case
from tests.fuzz import mutations
from tests.installation import Installation, until
from tests.monitoring.imports import files

HANG_SECONDS = 20
ROWS = [["Bus", "Date", "LNG"], *([f"B{day % 3}", f"2013-01-{day:02}", 50.5 + day] for day in range(1, 29))]


def project_files(_):
    return [(".json", json.dumps(case(name)).encode(), mutations.of_json) for name in NAMES]


def tables(_):
    text = "\n".join(",".join(map(str, row)) for row in ROWS)
    return [
        (".csv", text.encode(), mutations.of_bytes),
        (".csv", text.replace(",", ";").replace(".", ",").encode("utf-16"), mutations.of_bytes),
        (".xlsx", files.xlsx(log=ROWS), mutations.of_member),
        (".ods", files.ods(ROWS), mutations.of_member),
        (".xls", Path(files.__file__).with_name("made-up.xls").read_bytes(), mutations.of_bytes),
    ]


def packages(folder):
    installation = Installation(folder / "data")
    api = installation.api()
    with installation.serving() as server:
        project = api.post(f"{server.address}/api/v1/projects/import/", json=case("buses-one-route")).json()
        asked = api.post(f"{project['url']}documents/", json={"kind": "package"}).json()
        return [(".zip", api.get(until(lambda: api.get(asked["url"]).json()["file"])).content, mutations.of_member)]


READERS = {
    "project": (project_files, calculate_command, ["--json", "--trace"]),
    "table": (tables, read_command, ["--asset", "Bus", "--date", "Date", "--value", "LNG", "--unit", "kg"]),
    "package": (packages, verify_command, []),
}


def crashes(name, seconds, seed, folder):
    """The first file of each kind of crash is kept, and so is one that hangs."""
    make, command, options = READERS[name]
    samples, draw, end = make(folder), random.Random(seed), time.monotonic() + seconds
    statuses, seen = Counter(), set()
    while time.monotonic() < end:
        suffix, content, spoil = draw.choice(samples)
        path = folder / f"{name}{suffix}"
        path.write_bytes(draw.choice((spoil, spoil, spoil, mutations.of_bytes))(content, draw))
        faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
        try:
            with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
                statuses[f"exit {command([str(path), *options])}"] += 1
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # a panic in a Rust library is no `Exception`
            statuses["crash"] += 1
            if (where := str(traceback.extract_tb(error.__traceback__)[-1])) not in seen:
                seen.add(where)
                print(path.rename(folder / f"{name}-{len(seen)}{suffix}"), traceback.format_exc(limit=-4))
        faulthandler.cancel_dump_traceback_later()
    print(f"{name}: {statuses.total():,} files in {seconds} s, {dict(sorted(statuses.items()))}", flush=True)
    return statuses["crash"]


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--reader", choices=READERS, action="append", help="all, unless stated")
parser.add_argument("--seconds", type=int, default=180, help="for each reader")
parser.add_argument("--seed", type=int, default=1)
asked = parser.parse_args()
print(f"Files are kept in {(kept := Path(tempfile.mkdtemp(prefix='tonnetrace-fuzz-')))}", flush=True)
sys.exit(bool(sum(crashes(name, asked.seconds, asked.seed, kept) for name in asked.reader or READERS)))
