from django.urls import URLPattern, path

from frontend.views import history

of_a_project: list[URLPattern] = [
    path("versions/<int:version>/undo/", history.Undo.as_view(), name="undo"),
]
