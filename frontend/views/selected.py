"""The pages that act on the entries selected in a list, each as one version."""

from typing import Any

from django.contrib import messages
from django.forms import Form
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect

from frontend.addresses import address
from frontend.editing import EditConflict, EditView
from frontend.forms.entries.base import ProjectContext
from frontend.forms.selected import SelectionForm
from frontend.shown.entry_tables import entry_table
from frontend.views.entries import OfSection
from methodologies.project_file import RefusedError
from methodologies.trace.wording import write_some
from projects.entries import save_entries
from projects.models import Change

_MOST_NAMED = 50


class SelectedEntries(OfSection, EditView):
    """A form for the rows that the query string selects.

    A POST selects them at the revision on which the form was opened, so it changes only those that the page named.
    """

    template = "selected.html"
    form_class: type[SelectionForm] = SelectionForm

    @property
    def back(self) -> str:
        return self.onward(address(self.project, "step", self.kind.step))

    def get(self, request: HttpRequest) -> HttpResponse:
        self.actor.require_editing(self.project)
        if not self.build(self.setting(), None).selected:
            messages.info(request, f"No {self.kind.model.plural()} are selected. Tick their rows first.")
            return redirect(self.back.partition("#")[0])
        return super().get(request)

    def build(self, setting: ProjectContext, typed: QueryDict | None) -> SelectionForm:
        if not self.form_class.applies(setting, self.kind):
            raise Http404
        table = entry_table(self.request, setting, self.kind, self.request.GET.get("holder", ""))
        return self.form_class(setting, self.kind, list(table.selected()), typed)

    def title(self, form: SelectionForm) -> str:
        return form.title

    def context(self, form: SelectionForm, setting: ProjectContext) -> dict[str, Any]:
        names = [data.get("id") or self.kind.model.title_of(data) for _, data in form.selected]
        plural = self.kind.model.plural()
        return {"tab": "inputs", "back": self.back, "plural": plural, "names": write_some(names, _MOST_NAMED)}

    def keep_draft(self, form: Form, typed: QueryDict) -> None:
        """Keep no draft, since the same filter may select other rows by the time that the user comes back."""

    def save(self, form: SelectionForm, setting: ProjectContext) -> tuple[Change | None, str]:
        changes = form.entry_changes()
        change = save_entries(
            actor=self.actor,
            project=self.project,
            changes=changes,
            seen=setting.project.revision,
            summary=form.summary(changes),
            reason=form.reason,
        )
        # Without its anchor, so that the page opens at the banner and not below it.
        return change, self.back.partition("#")[0]

    def refuse(self, form: SelectionForm, refused: RefusedError) -> None:
        form.refuse_entries(refused)

    def reconcile(self, form: SelectionForm, now: ProjectContext) -> tuple[Form | None, list[EditConflict]]:
        again = self.build(now, QueryDict(form.data.urlencode()))  # type: ignore[attr-defined]
        self.instead = self.back
        return (again if again.selected else None), []
