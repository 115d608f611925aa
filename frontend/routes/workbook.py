from django.urls import URLPattern, path

from frontend.views import imports

of_a_project: list[URLPattern] = [
    path("imports/starter-workbook/", imports.StarterWorkbook.as_view(), name="starter-workbook"),
]
