"""The pages on which a verifier checks inputs, figures and readings."""

from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect

from frontend.forms.checking import FoundForm
from frontend.forms.entries import forms_of
from frontend.forms.readings import ReadingForm
from frontend.pages import posted
from frontend.shown.figures import figure_context
from frontend.tables import Cell, Column, Table
from frontend.views.reviews.base import ReviewView
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from methodologies.trace.wording import sentence_case, write_quantity
from monitoring.lifecycle.project_files import download
from monitoring.review import marks, targets
from monitoring.review.access import Side
from monitoring.review.proposals import Proposal
from monitoring.review.reading_sets import MISSING, PRESENT
from monitoring.review.risk import RiskRanking
from projects import evidence
from projects.models import Answer, Declaration


class CheckingView(ReviewView):
    """The base of the pages on which a verifier can enter the value that the evidence shows."""

    def found_form(self, target: targets.ReviewTarget, typed: QueryDict | None = None) -> FoundForm | None:
        """Return the form for the target's value, or None if it has no value or the user cannot enter one."""
        if target.unit is None or not self.frozen.period or not (self.may_check or typed is not None):
            return None
        value = self.right_values.get(target.key)
        may_be_isolated = value and value.differs and target.kind == "reading" and self.review.samples.exists()
        isolated = value.isolated if value and may_be_isolated else None
        return FoundForm(
            target.unit, value.found if value else "", typed, isolated, is_set=target.kind in (PRESENT, MISSING)
        )

    def recheck_form(self, target: targets.ReviewTarget) -> FoundForm | None:
        """Return the form for checking a set of readings again, which has no page of its own."""
        return self.found_form(target) if target.kind in (PRESENT, MISSING) else None

    def figures_of(self, target: targets.ReviewTarget) -> list[tuple[str, str]]:
        """Return the name and URL of each of an entry's values that the period's calculation uses."""
        if target.kind != "entry" or not self.frozen.period:
            return []
        section, pk = target.name.split(":")
        entry = {"section": section, "id": self.frozen.definition.entries[section][int(pk)].get("id", "")}
        nodes = self.frozen.trace.document["figures"].items()
        stated = ((key, node) for key, node in nodes if entry.items() <= node.get("address", {}).items())
        return [
            (f"{node['label']}: {write_quantity(node['value'], node['unit'])}", self.target_url(f"figure:{key}"))
            for key, node in stated
        ]

    def record(self, target: targets.ReviewTarget, form: FoundForm, onward: str) -> HttpResponse | None:
        """Store the form's value and go `onward` or, for a new difference, to its finding. Return None if refused."""
        if not form.is_valid():
            return None
        try:
            marks.mark(
                seat=self.seat, target=target.key, found=form.found, isolated=form.cleaned_data.get("isolated") or ""
            )
        except RefusedError as refused:
            form.refuse(refused.faults)
            return None
        if Proposal(target, form.found, self.frozen.revision).distance and not self.pin(target.key).findings:
            messages.warning(
                self.request,
                "The difference is recorded, and counts towards materiality. Raise a finding to tell the developer.",
            )
            return redirect(self.url("new-finding", target=target.key, proposed=form.found))
        return redirect(onward)


class Tick(CheckingView):
    """The view that marks an item as checked by the verifier, perhaps with the value found, or undoes the mark."""

    side = Side.VERIFIER

    def post(self, request: HttpRequest) -> HttpResponse:
        key = request.POST.get("target", "").replace("\0", "")
        target = targets.find(self.frozen, key) if "found" in request.POST else None
        if target and (form := self.found_form(target, request.POST)):
            context: Json = {
                "title": target.title,
                "value": target.value,
                "pin": self.pin(key),
                "onward": self.onward(),
            }
            return self.record(target, form, self.onward()) or self.page(
                "reviews/item.html", "risk", form=form, **context
            )
        try:
            (marks.unmark if request.POST.get("action") == "undo" else marks.mark)(seat=self.seat, target=key)
        except RefusedError as refused:
            messages.error(request, refused.faults[0].message)
        return redirect(self.onward())


class Inputs(ReviewView):
    def get(self, request: HttpRequest) -> HttpResponse:
        tables: dict[str, Any] = dict(self._tables())
        return self.page("reviews/inputs.html", "inputs", tables=tables.values(), **tables)

    def _tables(self) -> Iterator[tuple[str, Table[Any]]]:
        definition = self.frozen.definition
        for section, entries in definition.entries.items():
            if entries and section not in (Answer.section, Declaration.section):
                model = definition.model(section)
                caption = sentence_case(model.plural())
                yield (
                    f"table_{section}",
                    Table(self.request, section, caption, self._columns(section), definition.listed(section), size=10),
                )

    def _columns(self, section: str) -> list[Column[tuple[int, Json]]]:
        model = self.frozen.definition.model(section)

        def name(entry: tuple[int, Json]) -> Cell:
            title = sentence_case(model.title_of(entry[1]).removeprefix("the "))
            return Cell(title, self.url("review-entry", section, entry[0]), entry[1].get("name", ""))

        def files(entry: tuple[int, Json]) -> Cell:
            return Cell(
                ", ".join(dict.fromkeys(file["name"] for _, file in evidence.attachments_in(entry[1]))) or "None"
            )

        return [
            Column("entry", "Entry", name),
            Column("evidence", "Evidence", files, minor=True),
            Column("review", "Review", lambda entry: self.standing(f"entry:{section}:{entry[0]}")),
        ]


class Entry(CheckingView):
    def get(self, request: HttpRequest) -> HttpResponse:
        section, pk = self.kwargs["section"], self.kwargs["entry"]
        if not (target := targets.find(self.frozen, f"entry:{section}:{pk}")):
            raise Http404
        data = self.frozen.definition.entries[section][pk]
        return self.page(
            "reviews/item.html",
            "inputs",
            title=target.title,
            facts=forms_of(self.setting.definition.methodology)[section](self.setting, data).described(data),
            files=self.files(file for _, file in evidence.attachments_in(data)),
            figures=self.figures_of(target),
            pin=self.pin(target.key),
        )


class Figure(CheckingView):
    def get(self, request: HttpRequest) -> HttpResponse:
        key = self.kwargs["key"]
        context = figure_context(request, self.results.period(self.kwargs["number"]), key, self.standing)
        target = (
            targets.find(self.frozen, f"figure:{key}") if self.kwargs["number"] == len(self.frozen.periods) else None
        )
        agreeing = self.marks.keys() - {name for name, value in self.right_values.items() if value.differs}
        return self.page(
            "figure.html",
            "overview",
            pin=target and self.pin(target.key),
            found_form=target and self.found_form(target),
            checked={name.partition(":")[2] for name in agreeing if name.startswith("figure:")},
            **context,
        )


class OneReading(CheckingView):
    side = Side.VERIFIER

    def get(self, request: HttpRequest) -> HttpResponse:
        if not (reading := targets.successor_in(self.frozen, self.kwargs["number"])):
            raise Http404
        if reading.number != self.kwargs["number"]:
            messages.info(request, "That reading has been corrected. This is what it is now.")
            return redirect(self.url("review-reading", reading.number))
        target = targets.of_reading(reading)
        form = self.found_form(target, posted(request))
        onward = f"{self.url('review-risk')}#sample" if request.GET.get("sampled") else request.path
        if form and (response := self.record(target, form, onward)):
            return response
        value = self.right_values.get(target.key)
        return self.page(
            "reviews/item.html",
            "risk",
            title=target.title,
            value=target.value,
            reading=reading,
            isolated=value and value.isolated,
            weight=self.frozen.period and RiskRanking(self.frozen).weight_of(reading),
            facts=ReadingForm(self.setting, reading.as_json()).described(reading.as_json()),
            files=self.files_of(reading),
            pin=self.pin(target.key),
            form=form,
        )

    post = get


class ProjectFile(ReviewView):
    def get(self, request: HttpRequest) -> HttpResponse:
        return download(self.review.project, self.frozen.revision, len(self.frozen.periods))
