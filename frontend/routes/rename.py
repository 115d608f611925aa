from django.urls import URLPattern, path

from frontend.views import search

of_a_project: list[URLPattern] = [
    path("search/", search.Search.as_view(), name="search"),
]
