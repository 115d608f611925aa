"""Base views for editing a project. They handle drafts, uploads, validation errors and concurrent edits."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db import transaction
from django.forms import Form
from django.forms.utils import ErrorDict
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views import View

from frontend.banner import announce
from frontend.former_ids import present_address
from frontend.forms.entries.base import ProjectContext
from frontend.forms.widgets import UPLOAD
from frontend.pages import actor_of, page
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from monitoring.values.spelling import whole_in
from projects import evidence, receipts
from projects.models import Change, Draft
from projects.services import ConflictError

_NOT_KEPT = ("csrfmiddlewaretoken", "action")


@dataclass(frozen=True)
class EditConflict:
    """One value in an edit conflict: what it was, what the other user saved, and what this user typed."""

    what: str
    was: str
    theirs: str
    yours: str


class ProjectView(View):
    """The base of a project's views. It finds the project and checks the user's access to it."""

    writes = True  # whether a POST needs an editor

    def dispatch(self, request: HttpRequest, project_id: UUID, **kwargs: Any) -> Any:
        self.actor = actor_of(request)
        self.project = self.actor.project(project_id)
        self.may_edit = self.actor.may_edit(self.project)
        if self.writes and request.method not in ("GET", "HEAD"):
            self.actor.require_editing(self.project)
        if moved_to := present_address(request, self.project):
            return redirect(moved_to)
        return super().dispatch(request)

    def page(self, template: str, *, status: int = 200, **context: Any) -> HttpResponse:
        return page(self.request, template, status=status, project=self.project, may_edit=self.may_edit, **context)

    def setting(self, seen: object = None) -> ProjectContext:
        """Return the `ProjectContext` at revision `seen`, on which a form was opened. The default is the newest."""
        newest = self.project.revision
        return ProjectContext(self.project.at(min(whole_in(seen) or newest, newest)))

    def onward(self, otherwise: str) -> str:
        url = self.request.GET.get("next", "")
        return url if url.startswith("/") and url_has_allowed_host_and_scheme(url, None) else otherwise


class EditView(ProjectView):
    """A form view that remembers the revision on which the form was opened, to detect concurrent edits.

    Input that is invalid, in conflict or put off until later is stored as a `Draft`, and restored on the next GET.
    """

    template: str
    instead = ""  # the URL to offer after a conflict that leaves no form to return to

    def build(self, setting: ProjectContext, typed: QueryDict | None) -> Form:
        raise NotImplementedError

    def title(self, form: Any) -> str:
        raise NotImplementedError

    def save(self, form: Any, setting: ProjectContext) -> tuple[Change | None, str]:
        """Save the form. Return the change, or None if nothing differed, and the URL to redirect to."""
        raise NotImplementedError

    def refuse(self, form: Any, refused: RefusedError) -> None:
        form.refuse(refused.faults)

    def reconcile(self, form: Any, now: ProjectContext) -> tuple[Form | None, list[EditConflict]]:
        """Merge the user's edits into the newest revision, `now`, after someone else has saved first.

        Return the merged form, or None if merging is impossible, and the conflicting values.
        """
        raise NotImplementedError

    def resume(self, typed: QueryDict, now: ProjectContext) -> tuple[Form, list[EditConflict]]:
        """Rebuild the form from a draft's POST data, `typed`. Return it and any conflicts with edits saved since."""
        return self.build(now, typed), []

    def announce(self, change: Change | None) -> None:
        announce(self.request, change)

    def context(self, form: Any, setting: ProjectContext) -> dict[str, Any]:
        return {}

    def show(self, form: Form, setting: ProjectContext, *, status: int = 200, **more: Any) -> HttpResponse:
        context = {"form": form, "seen": setting.project.revision, "title": self.title(form)}
        return self.page(self.template, status=status, **context, **self.context(form, setting), **more)

    @property
    def _draft_key(self) -> dict[str, Any]:
        return {"project": self.project, "user": self.actor.user, "address": self.request.get_full_path()[:1000]}

    def get(self, request: HttpRequest) -> HttpResponse:
        draft = Draft.objects.filter(**self._draft_key).first() if self.may_edit else None
        now = self.setting()
        if draft is None:
            return self.show(self.build(now, None), now)
        form, clashes = self.resume(QueryDict(draft.typed), now)
        return self.show(unchecked(form), now, draft=draft, clashes=clashes)

    def post(self, request: HttpRequest) -> HttpResponse:
        action = request.POST.get("action")
        if action == "discard":
            self.discard_draft()
            return redirect(request.get_full_path())
        typed, refused_files = self.with_files_stored()
        if request.FILES and not refused_files:  # so that the 503 page can resend them as stored files
            request.POST = typed  # type: ignore[assignment]
            request.FILES.clear()
        setting = self.setting(typed.get("seen"))
        form = self.build(setting, typed)
        if action in ("later", "more") and not refused_files:
            self.keep_draft(form, typed)
            if action == "more":
                return self.show(unchecked(form), setting)
            messages.info(
                request, "Your unfinished work is kept below. It is not part of the project until you save it."
            )
            return redirect("project", self.project.pk)
        form.is_valid()
        for name, message in refused_files:
            form.add_error(name if name in form.fields else None, message)
        if not form.errors:
            try:
                return self._save_once(form, setting, typed)
            except RefusedError as refused:
                self.refuse(form, refused)
            except ConflictError as conflict:
                self.keep_draft(form, typed)
                return self._conflict(form, conflict.change)
        self.keep_draft(form, typed)
        return self.show(form, setting)

    def _save_once(self, form: Form, setting: ProjectContext, typed: QueryDict) -> HttpResponse:
        """Save the form and redirect. Sending the same values on the same revision again saves nothing more."""
        values = {name: typed.getlist(name) for name in typed if name not in _NOT_KEPT}
        key = receipts.request_digest([self.actor.user.pk, self.request.get_full_path(), values])

        def save() -> Json:
            change, onward = self.save(form, setting)
            return {"revision": change and change.revision, "onward": onward}

        with transaction.atomic():
            saved = receipts.once(actor=self.actor, project=self.project, key=key, request=key, action=save)
            self.discard_draft()
        self.announce(self.project.changes.filter(revision=saved["revision"]).first())
        return redirect(saved["onward"])

    def _conflict(self, form: Form, theirs: Change) -> HttpResponse:
        now = self.setting()
        merged, clashes = self.reconcile(form, now)
        if merged is None:
            self.discard_draft()
            return self.page(
                "gone.html", status=409, title=self.title(form), theirs=theirs, clashes=clashes, instead=self.instead
            )
        return self.show(unchecked(merged), now, status=409, theirs=theirs, clashes=clashes)

    def discard_draft(self) -> None:
        Draft.objects.filter(**self._draft_key).delete()

    def keep_draft(self, form: Form, typed: QueryDict) -> None:
        kept = typed.copy()
        for name in _NOT_KEPT:
            kept.pop(name, None)
        Draft.objects.update_or_create(
            **self._draft_key, defaults={"title": self.title(form), "typed": kept.urlencode()}
        )

    def with_files_stored(self) -> tuple[QueryDict, list[tuple[str, str]]]:
        """Store the uploads. Return the POST data with each one attached, and the refusals by field."""
        typed, refused = self.request.POST.copy(), []
        for key, files in self.request.FILES.lists():
            for file in files:
                try:
                    stored = evidence.upload(actor=self.actor, project=self.project, file=file)
                except RefusedError as refusal:
                    refused.append((key.removesuffix(UPLOAD), refusal.faults[0].message))
                else:
                    typed.appendlist(key.removesuffix(UPLOAD), f"{stored.sha256}:{evidence.plain_name(file.name)}")
        return typed, refused


def unchecked(form: Form) -> Form:
    """Return the bound form with validation skipped, so that it shows what was typed and no errors."""
    form._errors = ErrorDict()  # type: ignore[attr-defined]  # noqa: SLF001
    return form


def clashes_between(was: dict[str, str], theirs: dict[str, str], yours: dict[str, str]) -> list[EditConflict]:
    rows = (EditConflict(what, *(side.get(what, "") for side in (was, theirs, yours))) for what in was | theirs | yours)
    return [row for row in rows if not row.was == row.theirs == row.yours]
