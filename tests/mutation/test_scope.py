"""A module or a test that is renamed must not drop out of `make mutate` in silence."""

from fnmatch import filter as matching

from tests.mutation.scope import GROUPS, OTHER, RULES, SETTINGS, TESTS, group_of


def unmatched(patterns, folder):
    files = [file.relative_to(folder).as_posix() for file in folder.rglob("*.py")]
    return [pattern for pattern in patterns if not matching(files, pattern)]


def test_every_pattern_names_a_file():
    modules = [*SETTINGS["tests"], *(pattern for patterns in GROUPS.values() for pattern in patterns)]
    tests = [pattern for patterns in SETTINGS["tests"].values() for pattern in patterns]

    assert (unmatched(modules, RULES), unmatched(tests, TESTS)) == ([], [])


def test_every_module_with_an_equation_has_a_target():
    with_equations = [module for module in RULES.rglob("*.py") if "\n@equation(" in module.read_text("utf-8")]

    assert with_equations
    assert [module for module in with_equations if group_of(module) == OTHER] == []
