"""The tests, collected once, and the two ways of running them on a changed module.

Cosmic Ray's own runner would start Python and pytest for each mutant, which takes hours for all of them. Here a
forked process gives a function its changed code. Only a change to what runs on import, such as an equation, makes it
import the rules again. A changed module is never written to a file.
"""

import gc
import signal
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
from importlib import import_module
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType

import pytest

from tests.mutation.scope import RULES

# Seconds of processor time after which a test is taken to be in an endless loop.
TIME_LIMIT = 3
_OPTIONS = ["--noconftest", "--disable-plugin-autoload", "--assert=plain", "--capture=no"]
_OPTIONS += [f"-pno:{plugin}" for plugin in ("terminal", "cacheprovider", "logging", "faulthandler")]

Lines = dict[str, set[int]]  # by the name of their file


class Fate(StrEnum):
    KILLED = "killed"
    SURVIVED = "survived"
    TIMED_OUT = "timed out"
    NOT_IMPORTED = "failed on import"


@dataclass(frozen=True)
class Verdict:
    fate: Fate
    test: str = ""  # the one that failed


@dataclass(frozen=True)
class Unchanged:
    """What a test does on the rules as they are."""

    passed: bool
    seconds: float
    lines: Lines


class _OutOfTime(BaseException):
    pass


def _stop_after(seconds: float) -> None:
    def stop(*_: object) -> None:
        raise _OutOfTime

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds)


@contextmanager
def _lines_run() -> Iterator[Lines]:
    lines: Lines = defaultdict(set)
    folder = str(RULES.resolve())

    def on_line(frame, event, _):
        lines[frame.f_code.co_filename].add(frame.f_lineno)
        return on_line

    sys.settrace(lambda frame, *_: on_line if frame.f_code.co_filename.startswith(folder) else None)
    try:
        yield lines
    finally:
        sys.settrace(None)


def forget_imports() -> None:
    """Make the next import of the rules or of a test read its file again."""
    for name in list(sys.modules):
        if name.partition(".")[0] in ("methodologies", "tests") and not name.startswith("tests.mutation"):
            del sys.modules[name]
    sys.meta_path[:] = [finder for finder in sys.meta_path if not finder.__module__.startswith("methodologies")]


def with_suite(files: Iterable[Path], use: Callable[["Suite"], object], *, traced: bool = False) -> object:
    """Collect the tests in `files`, and return what `use` makes of them. That is None if they cannot be imported."""
    suite = Suite(use, traced)
    pytest.main([*_OPTIONS, *map(str, files)], plugins=[suite])
    if isinstance(suite.result, BaseException):
        raise suite.result
    return suite.result


class Suite:
    """A plugin for pytest that hands the collected tests over, in place of running them."""

    def __init__(self, use: Callable[["Suite"], object], traced: bool) -> None:
        self._use, self._traced = use, traced
        self._error: BaseException | None = None
        self._functions: defaultdict[str, list[FunctionType]] = defaultdict(list)
        self.tests: dict[str, pytest.Item] = {}
        self.run_on_import: Lines = {}
        self.result: object = None

    @pytest.hookimpl(wrapper=True)
    def pytest_collection(self):
        if not self._traced:
            return (yield)
        with _lines_run() as self.run_on_import:
            collected = yield
        for function in gc.get_objects():
            if type(function) is FunctionType:
                self._functions[function.__code__.co_filename].append(function)
        gc.freeze()  # so that a forked process shares its memory
        return collected

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if not session.testsfailed:
            self.tests = {item.nodeid: item for item in session.items}
            try:
                self.result = self._use(self)
            except BaseException as error:
                self.result = error  # pytest would swallow it
        return True

    def pytest_runtest_makereport(self, item: pytest.Item, call: pytest.CallInfo) -> pytest.TestReport:
        """Keep a test's error, without the time that pytest takes to describe it."""
        if call.excinfo:
            self._error = call.excinfo.value
        return pytest.TestReport(item.nodeid, ("", 0, ""), {}, "failed" if call.excinfo else "passed", None, call.when)

    def _passes(self, test: str, seconds: float = TIME_LIMIT) -> bool:
        self._error = None
        _stop_after(seconds)
        self.tests[test].ihook.pytest_runtest_protocol(item=self.tests[test], nextitem=None)
        return self._error is None

    def unchanged(self, tests: Iterable[str]) -> dict[str, Unchanged]:
        found = {}
        for test in tests:
            start = time.process_time()
            with _lines_run() as lines:
                passed = self._passes(test, 10 * TIME_LIMIT)  # tracing is slow
            found[test] = Unchanged(passed, time.process_time() - start, dict(lines))
        return found

    def first_failure(self, tests: Iterable[str]) -> Verdict:
        for test in tests:
            if test in self.tests and not self._passes(test):
                return Verdict(Fate.TIMED_OUT if isinstance(self._error, _OutOfTime) else Fate.KILLED, test)
        return Verdict(Fate.SURVIVED)

    def run_in_place(self, module: Path, source: str, tests: list[str]) -> Verdict:
        """Run the tests with the code in `source` given to the module's functions. Call it in a forked process."""
        file = str(module.resolve())
        try:
            compiled = compile(source, file, "exec")
        except SyntaxError:
            return Verdict(Fate.NOT_IMPORTED)
        changed = {(code.co_qualname, code.co_firstlineno): code for code in _all_code(compiled)}
        for function in self._functions[file]:
            code = function.__code__
            if code.co_name != "<lambda>":  # two on one line cannot be told apart, and both were made on import
                function.__code__ = changed.get((code.co_qualname, code.co_firstlineno), code)
        return self.first_failure(tests)


def run_imported_again(module: Path, source: str, tests: list[str]) -> Verdict:
    """Import the rules again with `source` as the module, and run the tests. Call it in a forked process."""
    file, get_code = str(module.resolve()), SourceFileLoader.get_code
    SourceFileLoader.get_code = lambda loader, name: (
        compile(source, file, "exec") if loader.path == file else get_code(loader, name)
    )
    forget_imports()
    gc.disable()
    _stop_after(TIME_LIMIT)
    try:
        import_module("methodologies.registry")
    except _OutOfTime:
        return Verdict(Fate.TIMED_OUT)
    except Exception:
        return Verdict(Fate.NOT_IMPORTED)
    # Collecting takes time too, so the file of the likeliest test goes first, alone.
    files = list(dict.fromkeys(Path(test.partition("::")[0]) for test in tests))
    for some in filter(None, (files[:1], files[1:])):
        _stop_after(TIME_LIMIT)
        verdict = with_suite(some, lambda suite: suite.first_failure(tests)) or Verdict(Fate.NOT_IMPORTED)
        if verdict.fate is not Fate.SURVIVED:
            return verdict
    return Verdict(Fate.SURVIVED)


def _all_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _all_code(constant)
