from django.urls import URLPattern, path

from frontend.views import selected_readings

of_a_project: list[URLPattern] = [
    path("readings/selected/remove/", selected_readings.Remove.as_view(), name="remove-selected-readings"),
    path("readings/selected/exclude/", selected_readings.Exclude.as_view(), name="exclude-selected-readings"),
    path("readings/selected/include/", selected_readings.Include.as_view(), name="include-selected-readings"),
]
