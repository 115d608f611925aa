"""The page that ranks a submission's inputs by the tonnes that a 1% error would move, and samples its readings."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from frontend.forms.checking import SampleForm
from frontend.pages import posted
from frontend.tables import Cell, Column, Table
from frontend.views.reviews.base import ReviewView
from methodologies.project_file import RefusedError
from methodologies.trace.wording import write_quantity, write_signed, write_stated
from monitoring.models import Reading, Sample
from monitoring.review import risk, targets
from monitoring.review.access import Side

_Drawn = tuple[int, Reading | None]


class RiskPage(ReviewView):
    side = Side.VERIFIER

    def get(self, request: HttpRequest) -> HttpResponse:
        form, at_risk = SampleForm(posted(request)), risk.RiskRanking(self.frozen)
        if form.is_valid():
            try:
                risk.draw_sample(seat=self.seat, **form.document())
            except RefusedError as refused:
                form.refuse(refused.faults)
            else:
                return redirect(f"{request.path}#sample")
        drawn = self.review.samples.select_related("user").order_by("-pk")
        samples = {f"sample{index}": (sample, self._sample(at_risk, sample)) for index, sample in enumerate(drawn)}
        exported: dict[str, Any] = {name: table for name, (_, table) in samples.items()}
        return self.page(
            "reviews/risk.html",
            "risk",
            table=self._ranking(at_risk.inputs),
            covered=at_risk.covered(self.review),
            samples=samples.values(),
            form=form,
            **exported,
        )

    post = get

    def _ranking(self, inputs: list[risk.WeightedInput]) -> Table[risk.WeightedInput]:
        def name(weighted: risk.WeightedInput) -> Cell:
            return Cell(
                weighted.node["label"], self.target_url(f"figure:{weighted.node['key']}"), weighted.node["subject"]
            )

        def value(weighted: risk.WeightedInput) -> Cell:
            return Cell(write_quantity(weighted.node["value"], weighted.node["unit"]), value=weighted.node["value"])

        def tonnes(weighted: risk.WeightedInput) -> Cell:
            note = "For one year later" if weighted.is_calendar_year else ""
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
        return Table(self.request, "inputs", "Inputs by their tonnes", columns, inputs, size=12)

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
            mark = self.marks.get(f"reading:{reading.number}") if reading else None
            if not (reading and mark and mark.found):
                return Cell("")
            return Cell(write_stated(mark.found), note="Differs" if targets.differs(reading, mark.found) else "Agrees")

        columns: list[Column[_Drawn]] = [
            Column("reading", "Reading", name),
            Column(
                "value", "Submitted", lambda row: Cell(write_stated(row[1].quantity) if row[1] else ""), numeric=True
            ),
            Column("found", "Found", found, numeric=True),
            Column(
                "tonnes",
                "Rests on it,\xa0t",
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
        return Table(
            self.request, f"sample-{sample.pk}", f"Sample {sample.seed}", columns, risk.drawn_in(self.frozen, sample)
        )
