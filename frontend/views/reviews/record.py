"""The page on which a verifier keeps the audit's record, and the download of the evidence that it lists."""

from functools import cached_property
from itertools import islice
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect

from frontend.forms.record import RecordChoices, RecordForm
from frontend.views.reviews.base import ReviewView
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from monitoring.review import record, record_facts
from monitoring.review.access import Side
from monitoring.review.opened_files import files_of, open_file
from monitoring.review.record_parts import missing_from
from monitoring.review.record_proposals import previous_record, proposals_for
from monitoring.values.spelling import whole_in

_MOST_UNOPENED = 200  # files that are offered although nobody has opened them here


class Record(ReviewView):
    side = Side.VERIFIER

    def get(self, request: HttpRequest) -> HttpResponse:
        saved = self._saved
        if not self.may_check:
            return self._page(None)
        proposed = proposals_for(self.review, self.frozen, saved)
        previous, parts = previous_record(self.seat) or (None, {})
        reusable = {part: written for part, written in parts.items() if part not in saved.parts}
        is_reused = "previous" in request.GET
        form = RecordForm(saved.parts, proposed | reusable if is_reused else proposed, self._choices(), None)
        return self._page(form, seen=saved.number, previous=previous if reusable and not is_reused else None)

    def post(self, request: HttpRequest) -> HttpResponse:
        seen, overrules, submission = (
            whole_in(request.POST.get(name, "")) or 0 for name in ("seen", "overrules", "submission")
        )
        with self.seat.acting(Side.VERIFIER) as review:
            form = RecordForm(record.record_of(review, self.frozen, seen).parts, {}, self._choices(), request.POST)
            if review.submission and submission != review.submission.number:
                form.add_error(None, "It was resubmitted after you opened this page. Check your texts, and save again.")
            if form.is_valid() and "more" not in request.POST:
                try:
                    record.save_record(seat=self.seat, parts=form.changed_parts(), seen=seen, overrules=overrules)
                except record.ChangedMeanwhileError as refused:
                    form.refuse(refused.faults)
                    form.add_error(None, "Nothing was saved. Save again to replace the other texts with yours.")
                    overrules = self._saved.number
                except RefusedError as refused:
                    form.refuse(refused.faults)
                else:
                    messages.success(request, "Saved the audit record.")
                    return redirect(request.path)
        return self._page(form, seen=seen, overrules=overrules)

    @cached_property
    def _saved(self) -> record.SavedRecord:
        return record.record_of(self.review, self.frozen)

    @cached_property
    def _files(self) -> dict[str, str]:
        return files_of(self.review)

    def _choices(self) -> RecordChoices:
        opened = set(self.review.opened_files.values_list("sha256", flat=True))
        listed = self._saved.parts.get("files", ())
        others = [sha256 for sha256 in self._files if sha256 not in opened]
        offered = {*listed, *islice(others, _MOST_UNOPENED)}
        groups = {
            "Opened here": {sha256: name for sha256, name in self._files.items() if sha256 in opened},
            "Not opened here": {sha256: self._files[sha256] for sha256 in others if sha256 in offered},
        }
        accounts = list(record.accounts_for(self.review))
        return RecordChoices(accounts, {heading: files for heading, files in groups.items() if files})

    def _page(self, form: RecordForm | None, **context: Any) -> HttpResponse:
        review, frozen, saved = self.review, self.frozen, self._saved
        withheld = record.withheld_from(review, self.seat.side)
        shown = saved.without(withheld).record
        lapsed = record.lapsed_parts(review, frozen) if form else {}
        facts: Json = {
            "version": saved.version,
            "missing": list(missing_from(saved.record)),
            "record": shown,
            "is_withheld": bool(withheld),
            "files": self.files(
                {"sha256": sha256, "name": name} for sha256, name in self._files.items() if sha256 in shown.files
            ),
            "lapsed": {part: text for part, text in lapsed.items() if part not in saved.parts},
            "counts": record_facts.count_findings(review),
            "meters": record_facts.meters_of(frozen),
            "comparison": record_facts.comparison_with_estimate(frozen),
        }
        template = "reviews/record_form.html" if form else "reviews/record.html"
        return self.page(template, "record", form=form, **facts, **context)


class EvidenceFile(ReviewView):
    def get(self, request: HttpRequest) -> HttpResponseBase:
        return open_file(self.seat, self.kwargs["sha256"])
