from django.urls import include, path
from drf_spectacular.views import SpectacularJSONAPIView, SpectacularSwaggerSplitView

from monitoring.api import (
    checking,
    data_review,
    engagements,
    history,
    imports,
    programmes,
    projects,
    readings,
    reviews,
    upgrading,
)
from monitoring.api.documents import document_routes
from projects.api import views
from projects.api.entries import entry_routes

of_a_project = [
    path("", projects.OneProject.as_view(), name="project"),
    path("export/", projects.Export.as_view(), name="export"),
    path("results/", projects.Results.as_view(), name="results"),
    path("data-review/", data_review.ProjectTable.as_view(), name="data"),
    path("data-review/export/", data_review.ProjectTableFile.as_view(), name="data-export"),
    path("data-review/fills/", data_review.Fills.as_view(), name="fills"),
    path("renew/", programmes.Renew.as_view(), name="renew"),
    path("upgrade/", upgrading.Upgrade.as_view(), name="upgrade"),
    path("upgrade/difference/", upgrading.Difference.as_view(), name="version-difference"),
    *entry_routes(),
    path("samples/", views.Samples.as_view(), name="samples"),
    path("readings/", readings.ProjectReadings.as_view(), name="readings"),
    path("readings/<int:number>/", readings.OneReading.as_view(), name="reading"),
    path("evidence/", views.EvidenceFiles.as_view(), name="evidence"),
    path("evidence/<slug:sha256>/", views.EvidenceDownload.as_view(), name="evidence-file"),
    path("imports/", imports.Imports.as_view(), name="imports"),
    path("imports/kinds/", imports.Kinds.as_view(), name="import-kinds"),
    path("imports/kinds/<slug:kind>/template/", imports.Template.as_view(), name="template"),
    path("imports/<uuid:import_id>/", imports.OneImport.as_view(), name="one-import"),
    path("imports/<uuid:import_id>/answers/", imports.ImportAnswers.as_view(), name="import-answers"),
    path("imports/<uuid:import_id>/mapping/", imports.ImportMapping.as_view(), name="import-mapping"),
    path("imports/<uuid:import_id>/store/", imports.StoreImport.as_view(), name="store-import"),
    path("imports/<uuid:import_id>/undo/", imports.UndoImport.as_view(), name="undo-import"),
    path("imports/<uuid:import_id>/rejected/", imports.RejectedRows.as_view(), name="rejected-rows"),
    path("jobs/", imports.Jobs.as_view(), name="jobs"),
    path("jobs/<uuid:job_id>/", imports.OneJob.as_view(), name="job"),
    path("calculations/", history.Calculations.as_view(), name="calculations"),
    path("calculations/<int:number>/", history.OneCalculation.as_view(), name="calculation"),
    path("calculations/<int:number>/trace/", history.Trace.as_view(), name="trace"),
    path("calculations/<int:number>/figures/<path:key>", history.Figure.as_view(), name="figure"),
    path("versions/", history.Versions.as_view(), name="versions"),
    path("versions/<int:version>/", history.OneVersion.as_view(), name="version"),
    path("versions/<int:version>/revert/", history.Revert.as_view(), name="revert"),
    path("comparison/", history.Comparison.as_view(), name="comparison"),
    path("engagements/", engagements.Engage.as_view(), name="engage"),
    path("reviews/", reviews.BeginReview.as_view(), name="begin-review"),
    *document_routes("project"),
]

of_a_review = [
    path("", reviews.OneReview.as_view(), name="review"),
    path("actions/<slug:action>/", reviews.Act.as_view(), name="act"),
    path("check/", reviews.ReviewCheck.as_view(), name="review-check"),
    path("submission/", reviews.Submission.as_view(), name="submission"),
    path("changes/", reviews.Changes.as_view(), name="review-changes"),
    path("export/", reviews.SubmittedFile.as_view(), name="review-export"),
    path("trace/", reviews.SubmittedTrace.as_view(), name="review-trace"),
    path("figures/<path:key>", reviews.SubmittedFigure.as_view(), name="review-figure"),
    path("readings/", reviews.SubmittedReadings.as_view(), name="review-readings"),
    path("evidence/<slug:sha256>/", reviews.SubmittedEvidence.as_view(), name="review-evidence-file"),
    path("data-review/", data_review.SubmittedTable.as_view(), name="review-data"),
    path("data-review/export/", data_review.SubmittedTableFile.as_view(), name="review-data-export"),
    path("risk/", checking.Risks.as_view(), name="risk"),
    path("samples/", checking.Samples.as_view(), name="review-samples"),
    path("marks/", checking.Marks.as_view(), name="marks"),
    path("findings/", checking.Findings.as_view(), name="findings"),
    path("findings/<slug:label>/", checking.OneFinding.as_view(), name="finding"),
    *document_routes("review"),
]

urlpatterns = [
    path("verifiers/", engagements.Verifiers.as_view(), name="verifiers"),
    path("engagements/", engagements.Engagements.as_view(), name="engagements"),
    path("engagements/<int:number>/end/", engagements.EndEngagement.as_view(), name="end-engagement"),
    path("notices/", engagements.Notices.as_view(), name="notices"),
    path("reviews/", reviews.Reviews.as_view(), name="reviews"),
    path("reviews/<uuid:review_id>/", include(of_a_review)),
    path("projects/", projects.Projects.as_view(), name="projects"),
    path("projects/import/", projects.Import.as_view(), name="import"),
    path("projects/<uuid:project_id>/", include(of_a_project)),
    path("programmes/", programmes.Programmes.as_view(), name="programmes"),
    path("calculate/", projects.Calculate.as_view(), name="calculate"),
    path("organisation/", views.OwnOrganisation.as_view(), name="organisation"),
    path("project-file.schema.json", projects.ProjectFileSchema.as_view(), name="project-file-schema"),
    path("schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path(
        "docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema", template_name="api_docs.html"), name="docs"
    ),
]
