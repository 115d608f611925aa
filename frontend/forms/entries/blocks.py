"""The blocks of the pages that edit many entries: missing values, declarations, sources and the reports' text."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache

from django.http import QueryDict

from frontend.forms.document import Group, put
from frontend.forms.entries import forms_of
from frontend.forms.entries.base import EntryForm, ProjectContext
from frontend.forms.entries.several import Block, Row, SeveralEntriesForm, fields_in, only, unwrapped
from frontend.forms.fields import Evidence, Prose
from methodologies.common.inputs.declared import declared_inputs
from methodologies.common.inputs.missing import MissingValue
from methodologies.common.inputs.specs import Step
from methodologies.common.requirements.parameters import Parameter, entries_of
from methodologies.trace.document import Json
from methodologies.trace.sources import Address
from methodologies.trace.wording import sentence_case, write_some
from monitoring.imports.reader.entry_values import value_at
from projects.definition import Key
from projects.entries import NEW
from projects.models import Declaration, Details

SHARED_EVIDENCE = "evidence"
TEXT_WRITTEN = "Wrote text for the reports"  # the history's line for a save of `text_blocks`


def _form(setting: ProjectContext, section: str, data: Json) -> EntryForm:
    return forms_of(setting.definition.methodology)[section](setting, data)


def _row(setting: ProjectContext, section: str, pk: int) -> Row:
    data = setting.definition.entries[section][pk]
    return Row((section, pk), data, sentence_case(setting.definition.model(section).title_of(data)))


def _fields_at(setting: ProjectContext, row: Row, dotted: Collection[str]) -> Callable[[], Group]:
    """Return a function that makes the entry form's own fields at those paths. An empty path stands for all."""
    form = _form(setting, row.key[0], row.data)

    def is_wanted(path: str) -> bool:
        return any(not wanted or f"{path}.".startswith(f"{wanted}.") for wanted in dotted)

    def fields() -> Group:
        groups = {(position,): group for position, group in enumerate(form.own_groups())}
        return unwrapped(only(Group("", groups), is_wanted))

    return fields


def values_in_error(setting: ProjectContext, errors: Iterable[Json]) -> list[MissingValue]:
    """Return the values that a result's errors are about, if an entry's form has them. Readings are on no such form."""

    @cache
    def is_on_form(section: str, dotted: str) -> bool:
        if section not in setting.definition.entries:
            return False
        return setting.definition.model(section).single or bool(_form(setting, section, {}).name_at(dotted.split(".")))

    values = (MissingValue(Address(**error["about"]), error["message"]) for error in errors)
    return [value for value in values if is_on_form(value.about.section, value.about.field)]


def missing_blocks(setting: ProjectContext, missing: Iterable[MissingValue]) -> Iterator[Block]:
    """Yield a block for each kind of value. Each must have fields on its entry's form."""
    kinds: dict[tuple[str, str, str], dict[str, MissingValue]] = {}
    forms = forms_of(setting.definition.methodology)
    for value in missing:
        # No two fuels or grids share a value, and each has its own usual unit.
        own = value.about.id if forms[value.about.section].step == Step.FACTORS else ""
        kinds.setdefault((value.about.section, value.about.field, own), {}).setdefault(value.about.id, value)
    for (section, dotted, own), by_id in kinds.items():
        model = setting.definition.model(section)
        keys = {data.get("id", ""): pk for pk, data in setting.definition.entries[section].items()}
        if model.single and not keys:
            rows = [Row((section, NEW), {}, is_new=True)]
        else:
            rows = [_row(setting, section, keys[id_]) for id_ in by_id if id_ in keys]
        if not (rows and (fields := _fields_at(setting, rows[0], [dotted]))().items):
            continue
        form, first = _form(setting, section, rows[0].data), next(iter(by_id.values()))
        declared = declared_inputs(form.inputs).get(dotted.partition(".")[0])
        [only_field, *others] = [field for _, field in fields_in(fields())]
        what = (declared.spec.label if others else only_field.label) if declared else sentence_case(model.noun())
        whose = rows[0].label if len(rows) == 1 else f"{len(rows):,} {model.plural()}"
        yield Block(
            ".".join(filter(None, [section, dotted, own])),
            str(what) if model.single else f"{whose}: {what}",
            rows,
            fields if others else _without_hints(fields),
            first.why,
            model.plural(),
            is_shared=not (declared and declared.spec.unique),
        )


def declaration_blocks(setting: ProjectContext, requirements: Iterable[Json]) -> Iterator[Block]:
    """Yield a block, named after its requirement, for each one that the developer has to declare or explain."""
    declarable = {rule.id for rule in setting.definition.methodology.requirements if rule.takes_declaration}
    for position, requirement in enumerate(requirements):
        name = requirement["id"]
        pk = setting.definition.find(Declaration.section, name)
        if name in declarable and (pk or requirement["kind"] == "declared" or requirement["standing"] != "met"):
            new = Row((Declaration.section, NEW + position), {"id": name}, is_new=True)
            row = _row(setting, Declaration.section, pk) if pk else new
            fields = _declaration_fields(setting, row, needs_evidence=requirement["kind"] == "declared")
            yield Block(name, requirement["title"], [row], fields)


def _declaration_fields(setting: ProjectContext, row: Row, *, needs_evidence: bool) -> Callable[[], Group]:
    form = _form(setting, Declaration.section, row.data)

    def fields() -> Group:
        [group] = form.own_groups()
        own = dict(fields_in(group))
        own["justification",].help_text, own["justification",].widget.attrs["rows"] = "", 2
        return Group("", {**own, "evidence": Evidence(setting.files, marked_optional=not needs_evidence)})

    return fields


class DeclarationsForm(SeveralEntriesForm):
    """The form of all declarations. One set of files can support every declaration that has none of its own."""

    def __init__(self, setting: ProjectContext, blocks: Sequence[Block], typed: QueryDict | None = None) -> None:
        super().__init__(blocks, typed)
        hint = (
            "Upload a document once, such as the project design document. It is attached to each declaration that "
            "you answer and that has no file of its own."
        )
        self.fields[SHARED_EVIDENCE] = Evidence(setting.files, hint, "Evidence for all", marked_optional=False)

    def entries(self) -> dict[Key, Json]:
        entries = super().entries()
        if shared := self.cleaned_data.get(SHARED_EVIDENCE):
            rows = (block.rows[0] for block in self.blocks if not self.errors_in(block.name))
            answered = {row.key: row.data for row in rows if not row.is_new} | entries
            entries |= {key: data | {"evidence": shared} for key, data in answered.items() if not data.get("evidence")}
        return entries


def source_blocks(setting: ProjectContext, lacking: Collection[Address]) -> Iterator[Block]:
    """Yield a block for each parameter that is stated, and one for each whose default needs a reason.

    `lacking` has the addresses of the sources that the result asks for.
    """
    for parameter in setting.definition.methodology.parameters:
        section, stated, defaults = parameter.section, [], []
        entries = zip(setting.definition.listed(section), entries_of(setting.source, section), strict=True)
        for (pk, data), (_, entry) in entries:
            source = entry.sources.get(parameter.name)
            if parameter.is_stated(entry) or (source and source.kind != parameter.default):
                stated.append(_row(setting, section, pk))
            elif source or Address(section, data.get("id", ""), f"sources.{parameter.name}") in lacking:
                defaults.append(_row(setting, section, pk))
        if stated:
            yield _source_block(setting, parameter, stated)
        if defaults:
            yield _default_block(setting, parameter, defaults)


def _source_block(setting: ProjectContext, parameter: Parameter, rows: Sequence[Row]) -> Block:
    form, model = _form(setting, parameter.section, rows[0].data), setting.definition.model(parameter.section)
    title = sentence_case(parameter.label)
    if not model.single:
        ids = write_some([row.data["id"] for row in rows])
        title += f": {model.title_of(rows[0].data) if len(rows) == 1 else f'{model.plural()} {ids}'}"
    name = f"{parameter.section}.{parameter.name}"
    return Block(name, title, rows, lambda: Group("", form.source_group(parameter).items), plural=model.plural())


def _default_block(setting: ProjectContext, parameter: Parameter, rows: Sequence[Row]) -> Block:
    """Return a block that asks only why the default is used, since the kind of source is then known."""
    block = _source_block(setting, parameter, rows)

    def fields() -> Group:
        reason = Prose("Why the default is used", "Such as that the invoices give no value.", marked_optional=False)
        reason.widget.attrs["rows"] = 2
        return Group("", {("sources", parameter.name, "reason"): reason})

    def finish(data: Json) -> Json:
        path = ("sources", parameter.name)
        source = value_at(data, path) or {}
        return put(data, path, source | {"kind": parameter.default} if "reason" in source else None)  # type: ignore[no-any-return]

    note = f"No value is entered, so the default is used. {parameter.order}".strip()
    return replace(block, name=f"{block.name}.default", fields=fields, note=note, finish=finish)


def text_blocks(setting: ProjectContext, parts: Iterable[Address]) -> Iterator[Block]:
    """Yield a block with those parts of the reports' text for the project, and one for each period."""
    definition, by_entry = setting.definition, dict[tuple[Key, str], list[str]]()
    for part in parts:
        if part.section == Details.section:
            key, title, dotted = (part.section, next(iter(definition.entries[part.section]))), "The project", part.field
        else:
            position, _, dotted = part.field.partition(".")
            pk, _ = definition.listed(part.section)[int(position)]
            key = (part.section, pk)
            title = f"Period {int(position) + 1}, {setting.source.periods[int(position)].span}"
        by_entry.setdefault((key, title), []).append(dotted)
    for (key, title), paths in by_entry.items():
        row = _row(setting, *key)
        yield Block(f"{key[0]}.{key[1]}", title, [row], _flat(_fields_at(setting, row, paths)))


def _without_hints(fields: Callable[[], Group]) -> Callable[[], Group]:
    def plain() -> Group:
        group = fields()
        for _, field in fields_in(group):
            field.help_text, field.is_not_optional = "", True
        return group

    return plain


def _flat(fields: Callable[[], Group]) -> Callable[[], Group]:
    return lambda: Group("", dict(fields_in(fields())))
