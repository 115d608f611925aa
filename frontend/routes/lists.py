from django.urls import URLPattern

of_a_project: list[URLPattern] = []
