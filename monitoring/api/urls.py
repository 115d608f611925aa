from django.urls import path

from monitoring.api import views

urlpatterns = [
    path("calculate/", views.Calculate.as_view(), name="calculate"),
    path("project-file.schema.json", views.ProjectFileSchema.as_view(), name="project-file-schema"),
    path("projects/import/", views.Import.as_view(), name="import"),
    path("projects/<uuid:project_id>/export/", views.Export.as_view(), name="export"),
    path("projects/<uuid:project_id>/results/", views.Results.as_view(), name="results"),
]
