"""The written trace must stand alone, since pages and exports read nothing else."""

import json
from functools import cache
from xml.etree import ElementTree

import pytest

from methodologies.calculation import calculate
from methodologies.catalogue import catalogue_of
from methodologies.project_file import validate_project
from methodologies.trace.arithmetic import evaluate, resolve
from methodologies.trace.document import Trace
from methodologies.trace.mathml import Typesetter, amount_markup, symbol_markup
from methodologies.trace.units import unit
from tests.cases import NAMES, case, expected

WITH_FIGURES = [name for name in NAMES if any(period["status"] != "blocked" for period in expected(name))]
every_case = pytest.mark.parametrize("name", WITH_FIGURES)


@cache
def traced(name):
    result = calculate(validate_project(case(name)))
    return result, Trace(json.loads(json.dumps(result.trace())))


def figures(trace, kind):
    return [trace[key] for key, node in trace.document["figures"].items() if node["kind"] == kind]


@every_case
def test_each_figure_follows_from_its_written_formula_and_operands(name):
    _, trace = traced(name)

    for node in figures(trace, "calculated"):
        operands = trace.operands(node["key"])
        units = tuple((variable, tuple(unit(each["unit"]) for each in nodes)) for variable, nodes in operands.items())
        formula = resolve(trace.formula(node["key"]), units, unit(node["unit"]))
        assert evaluate(formula, [each["value"] for nodes in operands.values() for each in nodes]) == node["value"]


@every_case
def test_each_figure_of_the_result_is_in_the_trace(name):
    result, trace = traced(name)

    for period in result.as_json()["periods"]:
        for holder in (period, *period["years"], *period["breakdown"]):
            assert {name: trace[key]["value"] for name, key in holder["keys"].items()} == {
                name: holder[name] for name in holder["keys"]
            }


@every_case
def test_each_stated_figure_has_the_value_at_its_address(name):
    _, trace = traced(name)

    for node in figures(trace, "stated"):
        address = node["address"]
        value = case(name)[address["section"]]
        if address["id"]:
            value = next(record for record in value if record["id"] == address["id"])
        for step in filter(None, address["field"].split(".")):
            value = value[int(step) if isinstance(value, list) else step]
        assert float(str(value).split(" ")[0]) == node["value"], node["key"]


@every_case
def test_the_reference_lists_whatever_a_result_shows(name):
    result, trace = traced(name)
    catalogue = catalogue_of(result.methodology)
    nodes = trace.document["figures"].values()

    equations = {equation.id for listed in catalogue.equations.values() for equation in listed}
    assert {each for each in trace.document["equations"] if not each.startswith("common.sums")} <= equations
    interpretations = {each["title"] for node in nodes for each in node.get("interpretations", [])}
    assert interpretations <= {each.title for each in catalogue.interpretations}
    constants = {node["key"] for node in figures(trace, "published") if ":" not in node["key"]}
    assert constants <= {factor.key for factor in catalogue.factors}
    assert {check.rule for period in result.periods for check in period.checks} <= set(catalogue.rules)


def test_the_path_leads_from_the_claim_to_a_reading():
    _, trace = traced("buses-one-route")
    [reading, *_] = (node for node in figures(trace, "metered") if node["stream"]["measure"] == "distance")

    labels = [step["label"] for step in trace.path(["period:1/claimable"], reading["key"])]

    assert labels[0] == "Claim"
    assert labels[-3:] == ["Baseline emissions of a route", "Distance travelled", "Distance, as read"]


def typeset(formula):
    pieces = Typesetter(lambda name: [symbol_markup(name)], worked=False).pieces(formula)
    return "".join(ElementTree.fromstring(f"<math>{''.join(pieces)}</math>").itertext())


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (("subtract", "a", ("subtract", "b", "c")), "a−(b−c)"),
        (("subtract", ("subtract", "a", "b"), "c"), "a−b−c"),
        (("multiply", "a", ("add", 1, "b")), "a×(1+b)"),
        (("add", "a", ("multiply", "b", "c")), "a+b×c"),
        (("round_down", ("greatest", ("negate", "a"), 0)), "⌊max(−a,0)⌋"),
        (("multiply", "<b>", "EF_CO2"), "<b>×EFCO₂"),
    ],
)
def test_typesetting_keeps_the_meaning(formula, text):
    assert typeset(formula) == text


def test_a_worked_sum_is_bracketed_where_it_is_taken_away():
    amounts = {"a": [amount_markup(5, "")], "b": [amount_markup(2, ""), amount_markup(-1, "")]}

    pieces = Typesetter(amounts.get, worked=True).pieces(("subtract", "a", ("total", "b")))

    assert "".join(ElementTree.fromstring(f"<math>{''.join(pieces)}</math>").itertext()) == "5−(2+(−1))"
