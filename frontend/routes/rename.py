from django.urls import URLPattern, path

from frontend.views import renaming, search

of_a_project: list[URLPattern] = [
    path("search/", search.Search.as_view(), name="search"),
    path("inputs/<slug:section>/<int:entry>/rename/", renaming.RenameEntry.as_view(), name="rename-entry"),
]
