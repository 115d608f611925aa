"""The page that gives a record another id."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from frontend.addresses import address
from frontend.banner import announce
from frontend.editing import ProjectView
from frontend.forms.entries.base import ProjectContext
from frontend.forms.renaming import RenameForm
from methodologies.common.inputs.renaming import ids_of
from methodologies.project_file import RefusedError
from methodologies.trace.document import Json
from methodologies.trace.wording import write_list
from monitoring.lifecycle.renaming import count_readings, rename
from monitoring.submissions.snapshot import last_submitted
from projects.renaming import can_be_renamed
from projects.services import ConflictError


class RenameEntry(ProjectView):
    def get(self, request: HttpRequest) -> HttpResponse:
        self.actor.require_editing(self.project)
        setting = self.setting()
        return self._show(setting, RenameForm(self._record(setting)["id"]))

    def post(self, request: HttpRequest) -> HttpResponse:
        setting = self.setting(request.POST.get("seen"))
        form = RenameForm(self._record(setting)["id"], request.POST)
        if not form.is_valid():
            return self._show(setting, form)
        try:
            change = rename(
                actor=self.actor,
                project=self.project,
                section=self.kwargs["section"],
                entry=self.kwargs["entry"],
                new_id=form.cleaned_data["id"],
                seen=setting.project.revision,
                reason=form.reason,
            )
        except RefusedError as refused:
            form.refuse(refused.faults)
            return self._show(setting, form)
        except ConflictError as conflict:
            now = self.setting()
            if self.kwargs["entry"] not in now.definition.entries[self.kwargs["section"]]:
                return self.page("gone.html", status=409, title=self._title(setting), theirs=conflict.change)
            form.add_error(None, f"{conflict} Check that the new id is still right, and save again.")
            return self._show(now, form, status=409)
        announce(request, change)
        return redirect(self.onward(self._entry_address))

    @property
    def _entry_address(self) -> str:
        return address(self.project, "entry", self.kwargs["section"], self.kwargs["entry"])

    def _record(self, setting: ProjectContext) -> Json:
        section, definition = self.kwargs["section"], setting.definition
        data = definition.entries.get(section, {}).get(self.kwargs["entry"])
        if data is None or not can_be_renamed(definition.model(section)):
            raise Http404
        return data

    def _title(self, setting: ProjectContext) -> str:
        return f"Change the id of {setting.definition.model(self.kwargs['section']).title_of(self._record(setting))}"

    def _show(self, setting: ProjectContext, form: RenameForm, status: int = 200) -> HttpResponse:
        data = self._record(setting)
        known_ids = [f"“{name}”" for name in dict.fromkeys(ids_of(data))]
        return self.page(
            "rename.html",
            status=status,
            tab="inputs",
            title=self._title(setting),
            known_ids=write_list(known_ids),
            id_count=len(known_ids),
            readings=count_readings(self.project, self.kwargs["section"], data["id"]),
            is_submitted=bool(last_submitted(self.project)),
            form=form,
            seen=setting.project.revision,
            back=self._entry_address,
        )
