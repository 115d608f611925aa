"""Every clause of each text has a row, each row is accounted for, and the code cites no clause that a text lacks."""

import ast
import re
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest

from methodologies import manual
from methodologies.catalogue import catalogue_of
from methodologies.citations import clauses_cited
from methodologies.clause_table import Treatment, citations_of, clause_table, clauses_named, title_of
from methodologies.common.inputs.declared import ValueType, declared_inputs
from methodologies.common.requirements.clauses import Clause
from methodologies.registry import METHODOLOGIES, find_methodology


def numbered(kind, numbers):
    return [f"{kind} {number}" for number in numbers]


def lettered(number, letters):
    return [f"para {number}({letter})" for letter in letters]


# Written from the texts. A paragraph that only leads into its lettered parts is listed by those, and one whose parts
# are treated alike is listed whole. The history at the end of a text, with its note, is no part of the methodology.
TEXTS = {
    ("AMS-III.AY", "01"): [
        "preamble",
        *numbered("para", [1, *range(3, 20)]),
        *lettered(2, "abcdefgh"),
        *lettered(11, "abc"),
        "table on the baseline fuel's calorific value",
        "table on the baseline fuel's CO₂ factor",
        "table on the remaining lifetime",
        "table on baseline consumption",
        "table on distance",
        "table on LNG",
        "table on the LNG's calorific value",
        "table on the LNG's CO₂ factor",
    ],
    ("AMS-III.C", "12"): [
        "preamble",
        *numbered("para", range(1, 13)),
        "annex 1",
        "table 2",
        *numbered("footnote", range(1, 4)),
    ],
    ("AMS-III.C", "16.0"): [
        *numbered("para", [*range(1, 11), *range(12, 35), *range(37, 47)]),
        *lettered(5, "ab"),
        *lettered(11, "ab"),
        *lettered(35, "ab"),
        *lettered(36, "ab"),
        *numbered("footnote to para", [5, 8, 43]),  # marked *, † and ‡
        *numbered("table", range(1, 10)),
    ],
    ("AMS-III.B", "11"): [
        "preamble",
        *numbered("para", [*range(1, 8), 9, 10, 12]),  # para 12 is the annex
        *lettered(8, "ab"),
        "the paragraph after para 10",
        "table 2",
        *numbered("footnote", range(1, 6)),
    ],
    ("AMS-II.E", "10.0"): [
        "preamble",
        *numbered("para", [*range(1, 24), 26, 27, 28]),
        *lettered(12, "abcdefg"),
        *lettered(24, "ab"),
        *lettered(25, "ab"),
        "the paragraph after para 28",
        "annex 1",
        "table 2",
        *numbered("footnote", range(1, 13)),
    ],
}
BUSES, VEHICLES_12, VEHICLES_16, SWITCH, BUILDINGS = (find_methodology(*text) for text in TEXTS)
every_version = pytest.mark.parametrize(
    "methodology", METHODOLOGIES, ids=lambda each: f"{each.text.code}-{each.text.version}"
)


def rows_of(methodology):
    return {row.clause.name: row for row in clause_table(methodology, catalogue_of(methodology))}


def unaccounted(methodology):
    return [name for name, row in rows_of(methodology).items() if not (row.treatments or row.clause.not_applicable)]


def unknown_clauses(methodology, wordings):
    cited = [(name, words) for words in wordings for name in clauses_cited(words, methodology.text)]
    return [(name, words) for name, words in cited if not clauses_named(name, methodology.clauses)]


def help_texts(inputs):
    yield from (declared.spec.help_text for declared in declared_inputs(inputs).values())
    for key in inputs.model_fields.keys() - {"readings"}:
        value_type = ValueType.of(inputs.model_fields[key].annotation)
        while value_type.items:
            value_type = value_type.items
        if value_type.inputs:
            yield from help_texts(value_type.inputs)


def strings_in_the_package(methodology):
    """Yield the package's messages and docstrings, and the paragraphs that it passes to `cite`."""
    for path in Path(import_module(methodology.inputs.__module__).__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            match node:
                case ast.Constant(value=str(words)):
                    yield words
                case ast.Call(func=ast.Attribute(attr="cite"), args=[ast.Constant(value=paragraph), *_]):
                    yield f"para {paragraph}"


@every_version
def test_each_clause_of_the_text_has_one_row(methodology):
    listed = [clause.name for clause in methodology.clauses]

    assert sorted(listed) == sorted(TEXTS[methodology.text.code, methodology.text.version])


@every_version
def test_each_row_is_treated_or_else_not_applicable(methodology):
    rows = rows_of(methodology)

    assert unaccounted(methodology) == []
    assert [name for name, row in rows.items() if row.treatments and row.clause.not_applicable] == []


@every_version
def test_the_code_cites_only_clauses_that_the_text_has(methodology):
    wordings = [words for _, words in citations_of(methodology, catalogue_of(methodology))]
    wordings += [*help_texts(methodology.inputs), *strings_in_the_package(methodology)]

    assert unknown_clauses(methodology, wordings) == []


@every_version
def test_each_requirement_and_each_equation_that_cites_the_text_is_in_a_row(methodology):
    citing = [each for each in methodology.requirements if not each.paragraphs.startswith("Usual CDM practice")]
    for equation in catalogue_of(methodology).all_equations:
        if equation.citation and methodology.text.code in equation.citation.source:
            citing.append(equation)
    in_rows = {item for row in rows_of(methodology).values() for item in row.items}

    assert [title_of(item) for item in citing if item not in in_rows] == []


@every_version
def test_each_link_in_the_manual_leads_to_a_section_that_has_its_title(methodology):
    page = manual.pages()[f"{methodology.text.code.lower()}-v{methodology.text.version}.md"]
    sections = {part.partition("\n")[0].lower(): part for part in page.split("\n## ")}
    table = sections["paragraph by paragraph"]
    links = re.findall(r"\[([^\]]+)\]\(#([^)]+)\)", table)

    assert table.count("\n| ") == 1 + len(methodology.clauses)
    assert {section for _, section in links} == {"equations", "checks", "requirements"}
    assert [title for title, section in links if title not in sections[section]] == []


def test_a_row_has_what_cites_its_clause_and_what_it_names():
    treatments = rows_of(BUSES)["para 8"].treatments

    assert "Remaining lifetime of the replaced bus" in map(title_of, treatments[Treatment.CALCULATED])
    assert [rule.code for rule in treatments[Treatment.CHECKED]] == ["bus.lifetime"]
    assert [requirement.id for requirement in treatments[Treatment.DECLARED]] == ["bus_ages"]


def test_a_computed_requirement_is_a_check():
    assert list(rows_of(BUILDINGS)["para 12(c)"].treatments) == [Treatment.CHECKED]


def test_a_removed_requirement_leaves_its_paragraph_unaccounted_for():
    others = [requirement for requirement in SWITCH.requirements if requirement.id != "boundary"]

    assert unaccounted(replace(SWITCH, requirements=others)) == ["para 3"]


def test_a_removed_equation_leaves_its_paragraph_unaccounted_for():
    catalogue = catalogue_of(VEHICLES_16)
    others = [
        equation for equation in catalogue.all_equations if equation.name not in ("baseline_factor", "improvement")
    ]
    only_para_31 = replace(VEHICLES_16, clauses=[Clause("para 31", "Baseline emissions per kilometre")])

    [row] = clause_table(only_para_31, replace(catalogue, equations={"Others": others}))

    assert row.items  # its constant is still there, and that is not enough
    assert row.treatments == {}


@pytest.mark.parametrize("kind", ["equation", "check", "requirement"])
def test_a_row_cannot_name_what_does_not_exist(kind):
    clause = Clause("para 3", "Boundary", **{f"{kind}s": ("gone",)})

    with pytest.raises(LookupError, match=rf"AMS-III\.B v11, para 3 names an unknown {kind}: gone"):
        rows_of(replace(SWITCH, clauses=[clause]))


@pytest.mark.parametrize("words", ["Para 20", "Para 2(i)", "Footnote 1", "Annex 1", "Table on tyres", "Paras 18 to 20"])
def test_a_clause_that_the_text_lacks_is_noticed(words):
    assert len(unknown_clauses(BUSES, [words])) == 1


def test_a_paragraph_without_a_row_means_its_lettered_parts():
    assert [clause.name for clause in clauses_named("para 8", SWITCH.clauses)] == ["para 8(a)", "para 8(b)"]
    assert [clause.name for clause in clauses_named("para 12", BUILDINGS.clauses)] == ["para 12"]


@pytest.mark.parametrize(
    ("words", "names"),
    [
        ("Paras 2(d) and 5 to 7", ["para 2(d)", "para 5", "para 6", "para 7"]),
        ("Para 12(b) to (d)", ["para 12(b)", "para 12(c)", "para 12(d)"]),
        ("Para 2(a) and (g) fix the routes", ["para 2(a)", "para 2(g)"]),
        ("Para 12(e)(i), footnotes 6 and 7", ["para 12(e)", "footnote 6", "footnote 7"]),
        ("Paras 32, 33, and tables 2 to 3", ["para 32", "para 33", "table 2", "table 3"]),
        ("AMS-III.C v12, para 21, equation 5, and para 22", ["para 21", "para 22"]),
        ("Under para 11, 20% or 1,000 count", ["para 11"]),
        ("Footnote to para 5", ["footnote to para 5"]),
        ("The paragraph after para 28", ["the paragraph after para 28"]),
        ("Para 8 and the table on the remaining lifetime", ["para 8", "table on the remaining lifetime"]),
        ("Annex 1 of AMS-III.B, III.C and II.E, Table 2", ["annex 1", "table 2"]),
        ("AMS-III.AY para 3; AMS-III.C v12 para 2; AMS-III.C v16.0 para 12", ["para 2"]),
        ("Table 2 of AMS-III.B prints 8.0. Para 4 does not.", ["para 4"]),
        ("TOOL05 v03.0, para 20(a)", []),
        ("Usual CDM practice for renewals", []),
    ],
)
def test_reading_a_citation(words, names):
    assert clauses_cited(words, VEHICLES_12.text) == names
