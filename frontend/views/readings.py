"""The pages that list, add, correct and remove readings."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.forms import Form
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404

from frontend.addresses import address
from frontend.editing import EditConflict, EditView, ProjectView, clashes_between
from frontend.forms.entries.base import ProjectContext
from frontend.forms.readings import ReadingFilter, ReadingForm
from frontend.shown.readings import reading_selection, reading_table
from frontend.shown.results import Results
from frontend.views.selected_readings import RemoveReadings as RemoveReadings  # the routes take it from here
from methodologies.common.inputs.readings import Measure
from methodologies.trace.wording import write_count
from monitoring.models import Reading
from monitoring.readings.services import ReadingEdit, enter_readings, unlisted
from projects.models import Change


class Readings(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        chooser = ReadingFilter(self.setting(), request.GET)
        readings = chooser.select(Reading.objects.at(self.project, self.project.revision))
        selection = reading_selection(self.project, are_excluded=chooser.wants_excluded) if self.may_edit else None
        results, asked = (
            Results(self.project, None),
            {name: request.GET.get(name) for name in ("asset", "measure", "next")},
        )
        return self.page(
            "readings.html",
            tab="readings",
            chooser=chooser,
            table=reading_table(
                request,
                results,
                "readings",
                "Readings",
                readings,
                chooser.quick,
                onward=self.onward(""),
                selection=selection,
            ),
            add_url=address(self.project, "new-reading", **asked),
        )


class ReadingPage(EditView):
    template = "reading.html"

    @cached_property
    def reading(self) -> Reading | None:
        number = self.kwargs.get("number")
        return None if number is None else get_object_or_404(Reading.objects.numbered(self.project, [number]))

    @property
    def measures(self) -> list[Measure]:
        return list(self.project.methodology.inputs.reading_type().measures)

    def get(self, request: HttpRequest) -> HttpResponse:
        if self.reading is None:
            self.actor.require_editing(self.project)
        return super().get(request)

    def build(self, setting: ProjectContext, typed: QueryDict | None) -> ReadingForm:
        if self.reading:
            return ReadingForm(setting, self.reading.as_json(), typed)
        asked = self.request.GET
        measure = asked.get("measure") or self.measures[0].value
        if measure not in self.measures:
            raise Http404
        form = ReadingForm(setting, {"measure": measure}, typed)
        for name in {"asset", "fuel", "product"} & form.fields.keys() & asked.keys():
            form.fields[name].initial = asked[name]
        return form

    def title(self, form: ReadingForm) -> str:
        return f"{'Reading' if self.reading else 'Add a reading'} of {form.measure}"

    def context(self, form: ReadingForm, setting: ProjectContext) -> dict[str, Any]:
        project, reading, asked = self.project, self.reading, self.request.GET
        context: dict[str, Any] = {
            "tab": "readings",
            "reading": reading,
            "back": self.onward(address(project, "readings")),
        }
        if reading is None:
            links = [
                (measure, address(project, "new-reading", measure=measure.value, asset=asked.get("asset")))
                for measure in self.measures
            ]
            return context | {"measures": links, "repeats": True}
        entered_in = Reading.objects.entered_in(project, [reading])[reading.number]  # a renaming stores it anew
        return context | {
            "facts": form.described(reading.as_json()),
            "files": setting.links(reading.evidence or ()),
            "origin": project.changes.select_related("user").get(revision=entered_in),
            "remove_url": address(project, "remove-readings", number=reading.number),
        }

    def save(self, form: ReadingForm, setting: ProjectContext) -> tuple[Change | None, str]:
        data = form.document()
        with unlisted():
            entered = [ReadingEdit(data, self.reading.number if self.reading else None)]
            stored = enter_readings(actor=self.actor, project=self.project, entered=entered, reason=form.reason)
        if not self.reading and (others := self._same_days(stored.readings[0])):
            stored_already = f"Those days already have {write_count(others, 'other reading')} of the same kind."
            warning = f"{stored_already} Each is counted, so remove any duplicate."
            messages.warning(self.request, warning)
        alike = {"asset": data.get("asset"), "measure": data["measure"]}
        if self.request.POST.get("action") == "another":
            named = {name: data.get(name) for name in ("fuel", "product")}
            return stored.change, address(self.project, "new-reading", **alike, **named)
        return stored.change, self.onward(address(self.project, "readings", **alike))

    def _same_days(self, reading: Reading) -> int:
        stream = reading.stream.parts
        streams = self.project.streams.filter(asset=stream.asset, measure=stream.measure).parts()
        alike = [pk for pk, other in streams.items() if other.series == stream.series]
        counting = Reading.objects.standing(self.project).filter(stream__in=alike, excluded=None)
        counting = counting.exclude(number=reading.number)
        return counting.filter(start__lte=reading.end, end__gte=reading.start).count()

    def reconcile(self, form: ReadingForm, now: ProjectContext) -> tuple[Form | None, list[EditConflict]]:
        """Return `(None, conflicts)` when someone else has changed the reading first. The edits are never merged.

        If that person corrected the reading, it has a new URL, which is kept in `self.instead` to offer to the user.
        """
        successor = self.reading and Reading.objects.successor(self.project, self.reading.number, now.project.revision)
        self.instead = address(self.project, "reading", successor.number) if successor else ""
        return None, clashes_between(
            *map(form.described, (form.stored, successor.as_json() if successor else None, form.document()))
        )
