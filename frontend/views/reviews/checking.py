"""The pages on which a verifier checks inputs, figures and readings."""

from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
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
from methodologies.trace.wording import sentence_case, write_stated
from monitoring.lifecycle.project_files import download
from monitoring.review import findings, marks, targets
from monitoring.review.access import Side
from monitoring.review.risk import RiskRanking
from projects import evidence
from projects.models import Answer, Declaration


class Tick(ReviewView):
    """The view that marks an item as checked by the verifier, or undoes the mark."""

    side = Side.VERIFIER

    def post(self, request: HttpRequest) -> HttpResponse:
        target = request.POST.get("target", "").replace("\0", "")
        try:
            (marks.unmark if request.POST.get("action") == "undo" else marks.mark)(seat=self.seat, target=target)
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


class Entry(ReviewView):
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
            pin=self.pin(target.key),
        )


class Figure(ReviewView):
    def get(self, request: HttpRequest) -> HttpResponse:
        key = self.kwargs["key"]
        context = figure_context(request, self.results.period(self.kwargs["number"]), key, self.standing)
        is_its_own = self.kwargs["number"] == len(self.frozen.periods)
        checked = {target.partition(":")[2] for target in self.marks if target.startswith("figure:")}
        return self.page(
            "figure.html", "overview", pin=is_its_own and self.pin(f"figure:{key}"), checked=checked, **context
        )


class OneReading(ReviewView):
    side = Side.VERIFIER

    def get(self, request: HttpRequest) -> HttpResponse:
        if not (reading := targets.successor_in(self.frozen, self.kwargs["number"])):
            raise Http404
        if reading.number != self.kwargs["number"]:
            messages.info(request, "That reading has been corrected. This is what it is now.")
            return redirect(self.url("review-reading", reading.number))
        target = targets.of_reading(reading)
        mark = self.marks.get(target.key)
        form = FoundForm(reading.stream.unit, mark.found if mark else "", posted(request))
        if form.is_valid():
            try:
                mark = marks.mark(seat=self.seat, target=target.key, found=form.found)
            except RefusedError as refused:
                form.refuse(refused.faults)
            else:
                if targets.differs(reading, mark.found):
                    return redirect(self.url("new-finding", target=target.key, proposed=mark.found))
                return redirect(f"{self.url('review-risk')}#sample" if request.GET.get("sampled") else request.path)
        source = reading.source
        return self.page(
            "reviews/item.html",
            "risk",
            title=target.title,
            value=target.value,
            reading=reading,
            found=mark and mark.found and write_stated(mark.found),
            weight=self.frozen.period and RiskRanking(self.frozen).weight_of(reading),
            facts=ReadingForm(self.setting, reading.as_json()).described(reading.as_json()),
            files=self.files([*(reading.evidence or ()), *([vars(source)] if source and source.sha256 else [])]),
            pin=self.pin(target.key),
            form=self.frozen.period and form,
        )

    post = get


class EvidenceFile(ReviewView):
    def get(self, request: HttpRequest) -> HttpResponseBase:
        if self.kwargs["sha256"] not in findings.evidence_of(self.review):
            raise Http404
        return evidence.download(self.review.project, self.kwargs["sha256"])


class ProjectFile(ReviewView):
    def get(self, request: HttpRequest) -> HttpResponse:
        return download(self.review.project, self.frozen.revision, len(self.frozen.periods))
