"""`make mutate`. It makes small changes to the rules, one at a time, and fails where the tests notice too few."""

import argparse
import json
import os
import shutil
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

from tests.mutation.mutants import Mutant, mutants_of
from tests.mutation.scope import GROUPS, OTHER, TARGET, group_of, modules_of, tests_of
from tests.mutation.suite import Fate, forget_imports, with_suite
from tests.mutation.trial import Trial

# The fate of each mutant when it was last tried.
RECORD = Path("build/mutants.json").resolve()
COPIED = ("config", "methodologies", "monitoring", "tests")


@contextmanager
def in_a_copy() -> Iterator[None]:
    """Work on a copy of the source, so that an edit during the run changes no verdict."""
    with tempfile.TemporaryDirectory() as folder:
        for package in COPIED:
            shutil.copytree(package, Path(folder, package), ignore=shutil.ignore_patterns("__pycache__"))
        Path(folder, "pytest.ini").touch()
        with chdir(folder):
            sys.path.insert(0, str(Path.cwd()))
            sys.dont_write_bytecode = False
            forget_imports()
            yield


def fates_of(mutants: list[Mutant], processes: int) -> dict[str, Fate]:
    files = sorted({file for module in {mutant.module for mutant in mutants} for file in tests_of(module)})
    verdicts = with_suite(files, lambda suite: Trial(suite, processes).verdicts(mutants), traced=True)
    if verdicts is None:
        sys.exit("The tests could not be imported. See that `make test TESTS=tests/methodologies` passes.")
    return {mutant.key: verdict.fate for mutant, verdict in verdicts.items()}


def report(fates: dict[Mutant, Fate]) -> bool:
    """Print the mutants that were not killed and each group's share, and return whether all meet the target."""
    for mutant, fate in fates.items():
        if fate in (Fate.SURVIVED, Fate.TIMED_OUT):
            print(f"{fate.capitalize()}: {mutant}")
    print(f"\n{'Group':<12}{'Mutants':>8}{'Killed':>8}{'Survived':>10}{'Timed out':>11}{'Share':>8}  Failed on import")
    missed = []
    for group in GROUPS:
        count = Counter(fate for mutant, fate in fates.items() if group_of(mutant.module) == group)
        # A mutant that cannot be imported says nothing about the tests, and counts on neither side.
        if tried := count.total() - count[Fate.NOT_IMPORTED]:
            share = count[Fate.KILLED] / tried
            print(
                f"{group:<12}{tried:>8}{count[Fate.KILLED]:>8}{count[Fate.SURVIVED]:>10}{count[Fate.TIMED_OUT]:>11}"
                f"{share:>8.1%}{count[Fate.NOT_IMPORTED]:>18}"
            )
            if group != OTHER and share < TARGET:
                missed.append(group)
    if missed:
        print(f"\nBelow the target of {TARGET:.0%}: {', '.join(missed)}.")
    return not missed


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tests.mutation", description=__doc__)
    usual = [group for group in GROUPS if group != OTHER]
    parser.add_argument("parts", nargs="*", default=usual, help=f"packages, files or groups ({', '.join(GROUPS)})")
    parser.add_argument("--survivors", action="store_true", help="do not try again what an earlier run killed")
    parser.add_argument("--processes", type=int, default=os.cpu_count(), help="how many mutants are tried at once")
    arguments = parser.parse_args()
    if arguments.processes < 1:
        parser.error("--processes must be at least 1")
    if unknown := [part for part in arguments.parts if not modules_of(part)]:
        parser.error(f"{unknown[0]} is neither a group, nor a package or a file in methodologies/")

    start = time.monotonic()
    known = json.loads(RECORD.read_text("utf-8")) if RECORD.exists() else {}
    with in_a_copy():
        modules = sorted({module for part in arguments.parts for module in modules_of(part)})
        mutants = [mutant for module in modules for mutant in mutants_of(module)]
        settled = (Fate.KILLED, Fate.NOT_IMPORTED) if arguments.survivors else ()
        if to_try := [mutant for mutant in mutants if known.get(mutant.key) not in settled]:
            known |= fates_of(to_try, arguments.processes)
        RECORD.parent.mkdir(exist_ok=True)
        RECORD.write_text(json.dumps(known, indent=0), "utf-8")
        passed = report({mutant: Fate(known[mutant.key]) for mutant in mutants})
    print(f"\nTried {len(to_try)} of {len(mutants)} mutants in {(time.monotonic() - start) / 60:.1f} minutes.")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
