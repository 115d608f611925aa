from django.urls import URLPattern, path

from frontend.forms.selected import MoveForm, RemoveForm, RetireForm, SetFieldsForm
from frontend.views import copying
from frontend.views.selected import SelectedEntries

_ACTIONS = {"set": SetFieldsForm, "move": MoveForm, "retire": RetireForm, "remove": RemoveForm}

of_a_project: list[URLPattern] = [
    *(
        path(
            f"inputs/<slug:section>/selected/{action}/",
            SelectedEntries.as_view(form_class=form_class),
            name=f"selected-{action}",
        )
        for action, form_class in _ACTIONS.items()
    ),
    path("inputs/<slug:section>/<int:original>/duplicate/", copying.DuplicateEntry.as_view(), name="duplicate-entry"),
    path("copy-fuels-and-grids/", copying.CopySupplies.as_view(), name="copy-supplies"),
    path("duplicate/", copying.DuplicateProject.as_view(), name="duplicate-project"),
]
