"""The settings in scope.toml: which modules are mutated, in which groups, and which tests each one meets."""

import tomllib
from collections.abc import Iterable
from fnmatch import fnmatch
from pathlib import Path

RULES = Path("methodologies")
TESTS = Path("tests/methodologies")
OTHER = "other"

SETTINGS = tomllib.loads(Path(__file__).with_name("scope.toml").read_text("utf-8"))
TARGET: float = SETTINGS["target"]
GROUPS: dict[str, list[str]] = SETTINGS["groups"]


def _matches(path: Path, folder: Path, patterns: Iterable[str]) -> bool:
    return any(fnmatch(path.relative_to(folder).as_posix(), pattern) for pattern in patterns)


def group_of(module: Path) -> str:
    return next((group for group, patterns in GROUPS.items() if _matches(module, RULES, patterns)), OTHER)


def modules_of(name: str) -> list[Path]:
    """Return the modules of a group, of a package or of one file."""
    modules = sorted(RULES.rglob("*.py"))
    if name in GROUPS:
        return [module for module in modules if group_of(module) == name]
    return [module for module in modules if module.is_relative_to(name) or module.is_relative_to(RULES / name)]


def tests_of(module: Path) -> list[Path]:
    patterns = [test for name, tests in SETTINGS["tests"].items() if _matches(module, RULES, [name]) for test in tests]
    return [file for file in sorted(TESTS.rglob("test_*.py")) if _matches(file, TESTS, patterns)]
