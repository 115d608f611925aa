"""Holds each Django model of an entry to the inputs that the methodologies declare for it."""

from collections import defaultdict

import pytest
from django.db import models

from methodologies.common.inputs.declared import ValueType, declared_inputs
from methodologies.registry import METHODOLOGIES
from projects.definition import inputs_of, sections_of
from projects.models import Bus
from projects.models.entries import QUANTITY

COLUMNS = {
    "text": (models.CharField, models.TextField),
    "choice": models.CharField,
    "quantity": models.CharField,
    "day": models.DateField,
    "whole": models.IntegerField,
    "number": models.FloatField,
    "flag": models.BooleanField,
    **dict.fromkeys(("object", "list", "dict"), models.JSONField),
}
# Keys that no form asks for as such: the product sets them, or they have pages or a place of their own.
NOT_DECLARED = {"format", "methodology", "methodology_version", "readings", "sources", "subject", "covers"}
NOT_DECLARED |= {"former_ids"}


def leaves(inputs, columns, path=(), is_required=True):
    """Each key's path, type and whether it is required, down to the depth at which a column holds it."""
    for key, field in inputs.model_fields.items():
        if key in ("format", "readings"):
            continue
        value_type, place = ValueType.of(field.annotation, tuple(field.metadata)), (*path, key)
        if value_type.inputs and any(column[: len(place)] == place and column != place for column in columns):
            yield from leaves(value_type.inputs, columns, place, is_required and field.is_required())
        else:
            yield place, value_type, is_required and field.is_required()


def column_faults(column, value_type, is_required):
    if value_type.refers_to:
        if not (column.is_relation and column.related_model.section == value_type.refers_to):
            yield f"should be a foreign key to {value_type.refers_to}"
    elif not isinstance(column, COLUMNS[value_type.kind]) or (column.help_text == QUANTITY) != bool(
        value_type.measured
    ):
        yield f"should hold a {value_type.kind}"
    elif column.max_length and column.max_length < (value_type.constraint("max_length") or 0):
        yield "is too short"
    if not (is_required or column.null):
        yield "should allow null"


def undeclared(inputs, sections):
    """The keys without a label, in this class and in those inside it, and the keys that a layout names wrongly."""
    declared = declared_inputs(inputs)
    yield from (
        f"{inputs.__name__}.{key}" for key in inputs.model_fields.keys() - {*declared, *NOT_DECLARED, *sections}
    )
    named = [key for fieldset in inputs.fieldsets for key in fieldset.keys]
    named += [dotted.partition(".")[0] for dotted in getattr(inputs, "list_display", ())]
    yield from (f"{inputs.__name__}.{key}" for key in named if key not in declared)
    for key, one in declared.items():
        if (inner := (one.type.items or one.type).inputs) and key != "evidence":
            yield from undeclared(inner, ())


def faults_of(methodology):
    sections = sections_of(methodology)
    for model in sections.values():
        inputs, columns = inputs_of(methodology, model), {tuple(path): field for field, path in model.mapped()}
        inside = {key for key, child in sections.items() if child.parent_model() is model or model.section == "details"}
        for path, value_type, is_required in leaves(inputs, columns):
            name = f"{model.__name__}.{'.'.join(path)}"
            if path in columns:
                yield from (f"{name} {fault}" for fault in column_faults(columns.pop(path), value_type, is_required))
            elif path[0] not in inside:
                yield f"{name} has no column"
        columns.pop((model.parent,), None)
        yield from (f"{model.__name__}.{field.name} is not stated" for field in columns.values() if not field.null)
        yield from (f"{name} is not declared" for name in undeclared(inputs, inside))


@pytest.mark.parametrize("methodology", METHODOLOGIES, ids=lambda known: f"{known.text.code} {known.text.version}")
def test_the_models_fit_the_declarations(methodology):
    assert list(faults_of(methodology)) == []


def test_every_column_is_declared_by_some_version():
    declared = defaultdict(set)
    for methodology in METHODOLOGIES:
        for model in sections_of(methodology).values():
            columns = [tuple(path) for _, path in model.mapped()]
            declared[model] |= {path for path, _, _ in leaves(inputs_of(methodology, model), columns)}

    for model, paths in declared.items():
        assert {tuple(path) for _, path in model.mapped()} - paths <= {(model.parent,)}, model


def test_a_column_that_strays_is_noticed(monkeypatch):
    monkeypatch.setattr(Bus._meta.get_field("retired"), "null", False)  # noqa: SLF001
    monkeypatch.setattr(Bus._meta.get_field("power"), "help_text", "")  # noqa: SLF001

    assert list(faults_of(METHODOLOGIES[0])) == ["Bus.retired should allow null", "Bus.power should hold a quantity"]
