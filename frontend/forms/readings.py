"""The forms for readings, and the filter for the list of readings."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict

from frontend.forms.document import DocumentForm, Group, ReasonForm
from frontend.forms.entries.base import ProjectContext
from frontend.forms.fields import Choice, Day, Evidence, Field, Prose, Text
from frontend.forms.numbers import Quantity
from methodologies.common.inputs.declared import declared_inputs
from methodologies.common.inputs.readings import QUANTITIES, TRAVEL, Measure
from methodologies.factors.warming import gas_options
from methodologies.trace.document import Json
from methodologies.trace.wording import write_some
from monitoring.models import Reading
from monitoring.readings.listing import ReadingPages, products_of
from projects.models import Fuel, Meter

_HINTS = {
    Measure.ODOMETER: "What the odometer shows at the end of the day.",
    Measure.GENERATION: "Electricity made on the site without fuel, and used there. Do not include what was exported.",
    Measure.REFRIGERANT: "The refrigerant that was charged or topped up.",
    Measure.LEAKAGE: "Emissions outside the project, in CO₂e, such as from old equipment that is used elsewhere.",
}


def asset_options(setting: ProjectContext, *measures: Measure) -> dict[str, str]:
    owners = setting.definition.methodology.inputs.reading_type().measures
    sections = dict.fromkeys(section for measure in measures for section in owners[measure].sections)
    return {key: name for section in sections for key, name in setting.options(section).items()}


def _product_field(setting: ProjectContext) -> Text:
    """Return a field for the name of a product, whose hint lists the names that are in use."""
    hint = "Needed only if the process has several products, such as steam and power."
    if names := products_of(setting.project):
        hint += f" In use: {write_some(names, 8)}."
    return Text("Product", hint)


class ReadingForm(DocumentForm):
    """The form for one reading. With a last day it saves `start` and `end`, and without one it saves `date`."""

    def __init__(self, setting: ProjectContext, stored: Json, typed: QueryDict | None = None) -> None:
        self.setting, self.measure = setting, Measure(stored["measure"])
        super().__init__({"start" if key == "date" else key: value for key, value in stored.items()}, typed)

    def groups(self) -> Iterator[Group]:
        setting, measure = self.setting, self.measure
        fields: dict[str, Field] = {}
        owners = setting.definition.methodology.inputs.reading_type().measures[measure]
        if owners.sections:
            empty = "The whole fleet" if owners.whole else ""
            fields["asset"] = Choice("Asset", asset_options(setting, measure), needed=not owners.whole, empty=empty)
        if measure is Measure.FUEL:
            fields["fuel"] = Choice("Fuel", setting.options(Fuel.section), needed=True)
        if measure is Measure.OUTPUT:
            fields["product"] = _product_field(setting)
        if measure is Measure.REFRIGERANT:
            fields["gas"] = Choice(
                "Gas", gas_options(), "For a blend that is not listed, enter each of its gases.", needed=True
            )
        if measure is Measure.ODOMETER:
            fields["start"] = Day("Day", needed=True)
        else:
            fields["start"] = Day("Date, or first day of a bill", needed=True)
            fields["end"] = Day(
                "Last day", "Only for a bill or a total for several days. It is spread evenly over them."
            )
        kind = QUANTITIES[measure]
        fields["quantity"] = Quantity(
            "Quantity", kind, _HINTS.get(measure, ""), needed=True, usual=None if len(kind.of) == 1 else ""
        )
        if meters := setting.options(Meter.section):
            fields["meter"] = Choice("Meter", meters)
        route = declared_inputs(setting.source.reading_type())["route"]
        if (
            measure in (*TRAVEL, Measure.FUEL)
            and route.is_asked(setting.source)
            and (routes := route.options(setting.source))
        ):
            fields["route"] = Choice(route.spec.label, routes, route.spec.hint, empty="Not stated")
        yield Group("", fields | {"evidence": Evidence(setting.files, "The bill, the log or a photograph.")})
        why = Prose(
            "Why it was not measured", "An estimate counts like a measured reading. The verifier sees this reason."
        )
        yield Group("Mark as an estimate", {"estimated": why}, style="folded")
        hint = "An excluded reading does not count. It stays on record, and the verifier sees it with this reason."
        yield Group("Exclude this reading", {"excluded": Prose("Reason for excluding it", hint)}, style="folded")

    def finished(self, data: Json) -> Json:
        return data if "end" in data else {"date" if key == "start" else key: value for key, value in data.items()}

    def described(self, data: Json | None) -> dict[str, str]:
        return super().described(data and {"start" if key == "date" else key: value for key, value in data.items()})


class ExclusionForm(ReasonForm):
    """The form that excludes several readings. Its reason is stored with each of them, and with the version."""

    def __init__(self, typed: QueryDict | None = None) -> None:
        super().__init__(typed)
        self.fields["reason"] = Text("Reason for excluding them", needed=True)


class ReadingFilter(forms.Form):
    use_required_attribute = False

    def __init__(self, setting: ProjectContext, asked: QueryDict) -> None:
        super().__init__(asked)
        self._project = setting.project
        measures = list(setting.definition.methodology.inputs.reading_type().measures)
        self.fields.update(
            asset=Choice("Asset", asset_options(setting, *measures), empty="Any"),
            measure=Choice("Measure", {measure.value: measure.capitalize() for measure in measures}, empty="Any"),
        )
        # Without this field, a link to a product whose readings are gone would select those of all the others.
        if (products := products_of(setting.project)) or asked.get("product"):
            self.fields["product"] = Choice("Product", {name: name for name in products}, empty="Any")
        self.fields.update(
            since=Day("From"),
            until=Day("To"),
            excluded=Choice("Show", {"only": "Excluded readings only"}, empty="All readings"),
        )

    @property
    def wants_excluded(self) -> bool:
        return self.is_valid() and bool(self.cleaned_data["excluded"])

    def _lookups(self) -> dict[str, Any]:
        lookups = {"since": "end__gte", "until": "start__lte"}
        wanted = {lookup: value for name, lookup in lookups.items() if (value := self.cleaned_data[name])}
        return wanted | ({"excluded__isnull": False} if self.cleaned_data["excluded"] else {})

    def _of_streams(self) -> dict[str, str]:
        return {name: value for name in ("asset", "measure", "product") if (value := self.cleaned_data.get(name))}

    def select(self, readings: QuerySet[Reading]) -> QuerySet[Reading]:
        """Return the readings that match, or none if the filter is invalid: ignoring it would select too many."""
        if not self.is_valid():
            return readings.none()
        return readings.filter(
            **self._lookups(), **{f"stream__{name}": value for name, value in self._of_streams().items()}
        )

    def quick(self, enough: int) -> ReadingPages | None:
        """Return the matching current readings as a fast `ReadingPages`, or None if the filter is invalid.

        `enough` is the number of readings after which counting may stop.
        """
        if not self.is_valid():
            return None
        streams = self._project.streams.filter(**self._of_streams())
        return ReadingPages(
            streams.filter(tally__left_out__gt=0) if self.cleaned_data["excluded"] else streams,
            enough,
            **self._lookups(),
        )
