"""How many ordinary faults the review notices, and how many clean projects it warns of. `make doubts` prints both."""

import argparse
import json
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from random import Random
from typing import NamedTuple

from methodologies.calculation import calculate
from methodologies.project_file import validate_project
from tests.methodologies.data_review.believable import KINDS
from tests.methodologies.data_review.faults import FAULTS

MATERIAL = 0.05
LEAST_NOTICED, MOST_FALSE_ALARMS = 0.95, 1 / 40
# These say nothing about whether the data is right, so they count neither way.
_NOT_ABOUT_DATA = ("claim.deficit", "output.growth", "sample.precision")


class Outcome(NamedTuple):
    kind: str
    seed: int
    fault: str  # empty for the clean project
    said: list
    is_blocked: bool


def _calculated(file):
    periods = calculate(validate_project(file)).as_json()["periods"]
    said = [check for period in periods for check in period["checks"] if check["code"] not in _NOT_ABOUT_DATA]
    reductions = [period["reductions"] for period in periods]
    return said, None if None in reductions else sum(reductions)


def outcomes(kind, seed):
    """That of the clean project, and of each fault that blocks it or raises its reductions by over 5%."""
    text = json.dumps(KINDS[kind](seed))
    alarms, right = _calculated(json.loads(text))
    found = [Outcome(kind, seed, "", alarms, right is None)]
    for fault in FAULTS if right else ():
        fault(Random(f"{kind} {seed} {fault.__name__}"), file := json.loads(text))
        if json.dumps(file) != text:
            said, shown = _calculated(file)
            if shown is None or shown - right > MATERIAL * abs(right):
                found.append(
                    Outcome(kind, seed, fault.__name__, [each for each in said if each not in alarms], shown is None)
                )
    return found


def tally(found):
    """The numbers of clean projects, of false alarms, of faults that leave a claim, and of those that are noticed."""
    clean = [each for each in found if not each.fault]
    faulty = [each for each in found if each.fault and not each.is_blocked]
    return len(clean), sum(bool(each.said) for each in clean), len(faulty), sum(bool(each.said) for each in faulty)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=2000, help="the first seed")
    parser.add_argument("--projects", type=int, default=100, help="for each methodology")
    parser.add_argument("--verbose", action="store_true", help="list each miss and false alarm")
    asked = parser.parse_args()
    cases = [(kind, seed) for kind in KINDS for seed in range(asked.first, asked.first + asked.projects)]
    with ProcessPoolExecutor() as pool:
        found = [each for own in pool.map(outcomes, *zip(*cases, strict=True), chunksize=5) for each in own]
    for each in found if asked.verbose else ():
        if bool(each.said) != bool(each.fault):
            print(each.kind, each.seed, each.fault or f"false alarm: {each.said[0]['code']} {each.said[0]['message']}")
    for kind in (*KINDS, "All"):
        clean, alarms, faulty, noticed = tally([each for each in found if kind in (each.kind, "All")])
        share = f"{noticed:5} of {faulty:4} faults noticed ({noticed / faulty:.1%})"
        print(f"{kind:12}{share}; {alarms} of {clean} clean projects warned of")
    print(
        f"{sum(each.is_blocked and bool(each.fault) for each in found)} more faults block their period with an error."
    )
    print("Not noticed:", dict(Counter(each.fault for each in found if each.fault and not each.said).most_common()))
    return noticed < LEAST_NOTICED * faulty or alarms > MOST_FALSE_ALARMS * clean


if __name__ == "__main__":
    raise SystemExit(main())
