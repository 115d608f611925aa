"""The page that ranks a submission's inputs by the tonnes that a 1% error would move, and samples its readings."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.forms import BoundField
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from frontend.forms.checking import SampleForm, SampleValuesForm
from frontend.pages import posted
from frontend.tables import Cell, Column, Table
from frontend.views.reviews.base import ReviewView
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from methodologies.trace.wording import write_count, write_quantity, write_signed, write_stated
from monitoring.models import Reading, Sample
from monitoring.review import marks, risk, samples, targets
from monitoring.review.access import Side
from monitoring.review.materiality import materiality_of
from monitoring.review.proposals import write_value

_AT_ONCE = 50  # unchecked readings in the form
_Drawn = tuple[int, Reading | None]


class RiskPage(ReviewView):
    side = Side.VERIFIER

    def get(self, request: HttpRequest) -> HttpResponse:
        typed, at_risk = posted(request), risk.RiskRanking(self.frozen)
        is_checking = "checking" in request.POST
        unchecked = samples.unchecked_readings(self.review, self.frozen)
        # A posted form is about the readings that it showed, even if a colleague has checked some of them meanwhile.
        sampled = samples.sampled_readings(self.review, self.frozen)
        listed = [reading for reading in sampled if f"found-{reading.number}" in request.POST] or unchecked[:_AT_ONCE]
        values_form = SampleValuesForm(listed, typed if is_checking else None)
        form = SampleForm(None if is_checking else typed)
        if self._saved(form, values_form):
            return redirect(f"{request.path}#sample")
        drawn = self.review.samples.select_related("user").order_by("pk")
        tables = {f"sample{index}": (sample, self._sample(at_risk, sample)) for index, sample in enumerate(drawn)}
        exported: dict[str, Any] = {name: table for name, (_, table) in tables.items()}
        return self.page(
            "reviews/risk.html",
            "risk",
            table=self._ranking(at_risk.inputs),
            covered=at_risk.covered(self.review),
            materiality=materiality_of(self.review, self.frozen),
            samples=tables.values(),
            form=form,
            values_form=values_form,
            to_check=[self._to_check(*row) for row in values_form.rows()],
            unchecked=len(unchecked),
            **exported,
        )

    post = get

    def _saved(self, form: SampleForm, values_form: SampleValuesForm) -> bool:
        """Act on whichever form was posted, and return whether that succeeded."""
        try:
            if form.is_valid():
                samples.draw_sample(seat=self.seat, extend=True, **form.document())
                return True
            if values_form.is_valid():
                marks.mark_all(seat=self.seat, found=(found := values_form.found()))
                messages.success(self.request, f"You have checked {write_count(len(found), 'more reading')}.")
                return True
        except RefusedError as refused:
            (form if form.is_bound else values_form).refuse([replace(fault, location=()) for fault in refused.faults])
        return False

    def _to_check(self, reading: Reading, agrees: BoundField, found: BoundField) -> Json:
        return {
            "target": targets.of_reading(reading),
            "url": self.url("review-reading", reading.number, sampled="yes"),
            "origin": reading.origin,
            "files": self.files_of(reading),
            "agrees": agrees,
            "found": found,
        }

    def _ranking(self, inputs: list[risk.WeightedInput]) -> Table[risk.WeightedInput]:
        def name(weighted: risk.WeightedInput) -> Cell:
            return Cell(
                weighted.node["label"], self.target_url(f"figure:{weighted.node['key']}"), weighted.node["subject"]
            )

        def value(weighted: risk.WeightedInput) -> Cell:
            return Cell(write_quantity(weighted.node["value"], weighted.node["unit"]), value=weighted.node["value"])

        def tonnes(weighted: risk.WeightedInput) -> Cell:
            note = "If it were one year later" if weighted.is_calendar_year else ""
            return Cell(
                write_signed(weighted.tonnes, 2),
                note=note,
                value=weighted.tonnes,
                share=weighted.weight / inputs[0].weight,
            )

        columns: list[Column[risk.WeightedInput]] = [
            Column("input", "Input", name),
            Column("value", "Value", value, numeric=True, minor=True),
            Column("tonnes", "If 1% higher,\xa0t", tonnes, numeric=True),
            Column("review", "Review", lambda row: self.standing(f"figure:{row.node['key']}")),
        ]
        return Table(self.request, "inputs", "Inputs by effect on the reductions", columns, inputs, size=12)

    def _sample(self, at_risk: risk.RiskRanking, sample: Sample) -> Table[_Drawn]:
        def name(drawn: _Drawn) -> Cell:
            number, reading = drawn
            if reading is None:
                return Cell(f"Reading {number}", note="Removed since")
            url = self.url("review-reading", reading.number, sampled="yes")
            return Cell(
                targets.of_reading(reading).title,
                url,
                "Corrected since" if reading.number != number else reading.origin,
            )

        def found(drawn: _Drawn) -> Cell:
            reading = drawn[1]
            value = self.right_values.get(f"reading:{reading.number}") if reading else None
            if value is None:
                return Cell("")
            verdict = "Differs, isolated" if value.isolated else "Differs"
            return Cell(write_value(value.proposal.value), note=verdict if value.differs else "Agrees")

        columns: list[Column[_Drawn]] = [
            Column("reading", "Reading", name),
            Column(
                "value", "Submitted", lambda row: Cell(write_stated(row[1].quantity) if row[1] else ""), numeric=True
            ),
            Column("found", "Found", found, numeric=True),
            Column(
                "tonnes",
                "Tonnes affected",
                lambda row: Cell.figure(at_risk.weight_of(row[1]) if row[1] else None, decimals=2),
                numeric=True,
                minor=True,
            ),
            Column(
                "review",
                "Review",
                lambda row: self.standing(f"reading:{row[1].number if row[1] else row[0]}"),
                minor=True,
            ),
        ]
        drawn = samples.drawn_in(self.frozen, sample)
        return Table(self.request, f"sample-{sample.pk}", f"Sample {sample.seed}", columns, drawn, size=20)
