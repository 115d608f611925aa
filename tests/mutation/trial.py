"""Trying each mutant on the tests that reach it."""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from tests.mutation.forks import forked
from tests.mutation.mutants import Mutant, source_of
from tests.mutation.scope import tests_of
from tests.mutation.suite import Fate, Suite, Unchanged, Verdict, run_imported_again


class Trial:
    """It ends the program where a verdict could not be trusted, as when a test fails on the rules as they are."""

    def __init__(self, suite: Suite, processes: int) -> None:
        self._suite = suite
        self._processes = processes
        self._unchanged: dict[str, Unchanged] = {}
        self._kills: defaultdict[tuple[Path, bool], Counter[str]] = defaultdict(Counter)
        self._tests: dict[Path, list[str]] = {}

    def verdicts(self, mutants: list[Mutant]) -> dict[Mutant, Verdict]:
        self._run_unchanged()
        for module in {mutant.module for mutant in mutants}:
            files = {file.as_posix() for file in tests_of(module)}
            self._tests[module] = [test for test in self._suite.tests if test.partition("::")[0] in files]
        verdicts = dict(self._try_all(mutants))
        self._confirm(verdicts)
        return verdicts

    def _run_unchanged(self) -> None:
        """Learn which lines each test reaches and how long it takes, and see that it passes."""
        tests = list(self._suite.tests)
        shares = [tests[start :: self._processes] for start in range(self._processes)]
        for _, found in forked(self._suite.unchanged, shares, self._processes):
            self._unchanged |= found
        if failed := [test for test, run in self._unchanged.items() if not run.passed]:
            sys.exit("These tests fail without any mutant:\n" + "\n".join(failed))

    def _try_all(self, mutants: list[Mutant]) -> Iterator[tuple[Mutant, Verdict]]:
        left = Counter(mutant.module for mutant in mutants)
        for mutant, verdict in forked(self._try, mutants, self._processes):
            if verdict is None:
                sys.exit(f"The process ended without a verdict on\n{mutant}")
            if verdict.fate is Fate.KILLED:
                self._kills[mutant.module, self._on_import(mutant)][verdict.test] += 1
            left[mutant.module] -= 1
            if not left[mutant.module]:
                print(f"{len(mutants) - left.total():>5} of {len(mutants)}  {mutant.module}", file=sys.stderr)
            yield mutant, verdict

    def _on_import(self, mutant: Mutant) -> bool:
        return not mutant.statement.isdisjoint(self._suite.run_on_import.get(str(mutant.module.resolve()), ()))

    def _try(self, mutant: Mutant) -> Verdict:
        """Run first the tests that have killed most in this module, and then the quickest."""
        tests, on_import, file = self._tests[mutant.module], self._on_import(mutant), str(mutant.module.resolve())
        if not on_import:
            tests = [test for test in tests if mutant.statement & self._unchanged[test].lines.get(file, set())]
        kills = self._kills[mutant.module, on_import]
        tests = sorted(tests, key=lambda test: (-kills[test], self._unchanged[test].seconds))
        return self._run(mutant, mutant.source(), tests)

    def _run(self, mutant: Mutant, source: str, tests: list[str]) -> Verdict:
        run = run_imported_again if self._on_import(mutant) else self._suite.run_in_place
        return run(mutant.module, source, tests)

    def _confirm(self, verdicts: dict[Mutant, Verdict]) -> None:
        """See that the tests that killed pass when they are run in the same way on the module as it is."""
        ways = {(mutant.module, self._on_import(mutant)): mutant for mutant in verdicts}

        def control(way: tuple[Path, bool]) -> Verdict:
            return self._run(ways[way], source_of(way[0]), list(self._kills[way]))

        for (module, _), verdict in forked(control, [way for way in ways if self._kills[way]], self._processes):
            if verdict != Verdict(Fate.SURVIVED):
                sys.exit(f"A test that killed a mutant of {module} also fails without it: {verdict}")
