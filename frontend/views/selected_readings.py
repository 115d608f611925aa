"""The pages that remove, exclude, include again or move several readings as one version."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect

from frontend.addresses import address
from frontend.banner import announce
from frontend.editing import ProjectView
from frontend.forms.document import DocumentForm, ReasonForm
from frontend.forms.entries.base import ProjectContext
from frontend.forms.readings import ExclusionForm, ReadingFilter
from frontend.pages import posted
from frontend.shown.readings import reading_selection, reading_table
from frontend.shown.results import Results
from methodologies.project_file import RefusedError
from methodologies.trace.wording import write_count
from monitoring.models import Reading
from monitoring.readings.routes import left_behind
from monitoring.readings.services import ReadingEdit, enter_readings
from monitoring.values.spelling import whole_in
from projects.models import Project
from projects.services import ConflictError

MOST_REWRITTEN = 20_000  # each is validated and stored anew, within the request


class SelectedReadings(ProjectView):
    """A page that confirms a change to the selected readings, but to none added since the user saw the page."""

    verb: str
    about: str
    nothing = "No readings are selected. Tick their rows first."
    most: int | None = MOST_REWRITTEN

    def form(self) -> DocumentForm:
        return ReasonForm(posted(self.request))

    def edits(self, readings: QuerySet[Reading], form: DocumentForm) -> list[ReadingEdit]:
        raise NotImplementedError

    def matching(self, setting: ProjectContext) -> QuerySet[Reading]:
        readings = Reading.objects.at(self.project, setting.project.revision)
        return ReadingFilter(setting, self.request.GET).select(readings)

    def chosen(self, setting: ProjectContext) -> QuerySet[Reading]:
        results, selection = Results(self.project, None), reading_selection(self.project)
        table = reading_table(self.request, results, "readings", "", self.matching(setting), selection=selection)
        selected = table.selected()
        assert isinstance(selected, QuerySet)
        return selected

    def get(self, request: HttpRequest) -> HttpResponse:
        self.actor.require_editing(self.project)
        setting, form = self.setting(request.POST.get("seen")), self.form()
        chosen, back = self.chosen(setting), self.onward(address(self.project, "readings")).partition("#")[0]
        count = chosen.count()
        if not count:
            messages.info(request, self.nothing)
            return redirect(back)
        if self.most and count > self.most:
            messages.error(request, f"Select up to {self.most:,} readings at a time. These are {count:,}.")
            return redirect(back)
        title = f"{self.verb} {write_count(count, 'reading')}"
        if form.is_valid():
            try:
                entered = self.edits(chosen, form)
                stored = enter_readings(actor=self.actor, project=self.project, entered=entered, reason=form.reason)
            except ConflictError as conflict:
                return self.page("gone.html", status=409, title=title, theirs=conflict.change)
            except RefusedError as refused:
                form.refuse(refused.faults)
            else:
                announce(request, stored.change)
                return redirect(back)
        caption = f"Readings to {self.verb.lower()}"
        return self.page(
            "confirm.html",
            tab="readings",
            title=title,
            about=self.about,
            table=reading_table(request, Results(self.project, None), "chosen", caption, chosen),
            form=form,
            seen=setting.project.revision,
            verb=self.verb,
            back=back,
        )

    post = get


class Remove(SelectedReadings):
    verb = "Remove"
    about = "Removed readings stay in the history, and you can undo this."
    most = None

    def edits(self, readings: QuerySet[Reading], form: DocumentForm) -> list[ReadingEdit]:
        return [ReadingEdit(replaces=number) for number in readings.values_list("number", flat=True)]


class RemoveReadings(Remove):
    """The page that removes one reading, given its number, or all that match the list's filter."""

    def chosen(self, setting: ProjectContext) -> QuerySet[Reading]:
        readings = self.matching(setting)
        if number := self.request.GET.get("number"):
            readings &= Reading.objects.numbered(self.project, [whole_in(number) or 0])
        if not readings.exists():
            raise Http404
        return readings


class Exclude(SelectedReadings):
    verb = "Exclude"
    about = "Excluded readings do not count. They stay on record, and the verifier sees them with your reason."
    nothing = "Tick the rows of the readings to exclude. Any that are already excluded stay as they are."

    def form(self) -> DocumentForm:
        return ExclusionForm(posted(self.request))

    def chosen(self, setting: ProjectContext) -> QuerySet[Reading]:
        return super().chosen(setting).filter(excluded=None)

    def edits(self, readings: QuerySet[Reading], form: DocumentForm) -> list[ReadingEdit]:
        return _with_exclusion(readings, form.reason)


class Include(SelectedReadings):
    verb = "Include"
    about = "These readings are excluded now. They will count again."
    nothing = "Tick the rows of the excluded readings that should count again."

    def chosen(self, setting: ProjectContext) -> QuerySet[Reading]:
        return super().chosen(setting).filter(excluded__isnull=False)

    def edits(self, readings: QuerySet[Reading], form: DocumentForm) -> list[ReadingEdit]:
        return _with_exclusion(readings, None)


class MoveAlong(SelectedReadings):
    """The page that takes the route off the readings that vehicles have left behind since the revision `since`."""

    verb = "Move"
    about = (
        "These readings name a route that their vehicle has left, so they still count there. Moving them takes that "
        "route off them. They then count on the vehicle's own route on each day."
    )
    nothing = "No readings are left on the old route."

    def _left_behind(self, project: Project) -> QuerySet[Reading]:
        since = whole_in(self.request.GET.get("since")) or project.revision
        return left_behind(project, min(since, project.revision))

    def chosen(self, setting: ProjectContext) -> QuerySet[Reading]:
        readings = self._left_behind(setting.project)
        beyond = readings.order_by("number").values_list("number", flat=True)[MOST_REWRITTEN : MOST_REWRITTEN + 1]
        return readings.filter(number__lt=beyond[0]) if beyond else readings

    def edits(self, readings: QuerySet[Reading], form: DocumentForm) -> list[ReadingEdit]:
        return [
            ReadingEdit({key: value for key, value in reading.as_json().items() if key != "route"}, reading.number)
            for reading in readings.select_related("stream")
        ]

    def post(self, request: HttpRequest) -> HttpResponse:
        """Move the readings. If there were too many for one request, lead on to the rest."""
        response = self.get(request)
        self.project.refresh_from_db()
        if isinstance(response, HttpResponseRedirect) and self._left_behind(self.project).exists():
            return redirect(request.get_full_path())
        return response


def _with_exclusion(readings: QuerySet[Reading], reason: str | None) -> list[ReadingEdit]:
    return [ReadingEdit(reading.as_json() | {"excluded": reason}, reading.number) for reading in readings]
