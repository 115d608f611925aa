from django.urls import URLPattern, URLResolver, include, path

from frontend.views import (
    accounts,
    entries,
    evidence,
    figure,
    grid,
    history,
    people,
    period,
    portfolio,
    project,
    readings,
    reference,
    starting,
    steps,
)

# These are the same for the present and for a past version.
of_a_version = [
    path("file/", project.ProjectFile.as_view(), name="project-file"),
    path("periods/<int:number>/", period.period, name="period"),
    path("periods/<int:number>/figures/<path:key>", figure.figure, name="figure"),
]

of_a_project: list[URLPattern | URLResolver] = [
    path("", project.Home.as_view(), name="project"),
    *of_a_version,
    path("results/", period.latest, name="results"),
    path("archive/", project.Archive.as_view(), name="archive"),
    path("drafts/<int:number>/discard/", project.DiscardDraft.as_view(), name="discard-draft"),
    path("tasks/<slug:step>/", steps.Step.as_view(), name="step"),
    path("mend/", steps.Mend.as_view(), name="mend"),
    path("inputs/<slug:section>/new/", entries.EntryPage.as_view(), name="new-entry"),
    path("inputs/<slug:section>/<int:entry>/", entries.EntryPage.as_view(), name="entry"),
    path("inputs/<slug:section>/<int:entry>/remove/", entries.RemoveEntry.as_view(), name="remove-entry"),
    path("inputs/vehicle_groups/<int:entry>/draw/", entries.DrawSample.as_view(), name="draw"),
    path("readings/", readings.Readings.as_view(), name="readings"),
    path("readings/by-month/", grid.GridPage.as_view(), name="grid"),
    path("readings/new/", readings.ReadingPage.as_view(), name="new-reading"),
    path("readings/remove/", readings.RemoveReadings.as_view(), name="remove-readings"),
    path("readings/<int:number>/", readings.ReadingPage.as_view(), name="reading"),
    path("evidence/", evidence.Evidence.as_view(), name="evidence"),
    path("evidence/<slug:sha256>/", evidence.Download.as_view(), name="evidence-file"),
    path("versions/", history.History.as_view(), name="history"),
    path("versions/compare/", history.Comparison.as_view(), name="comparison"),
    path("versions/<int:version>/", history.Version.as_view(), name="version"),
    path("versions/<int:version>/revert/", history.Revert.as_view(), name="revert"),
    path("versions/<int:version>/", include(of_a_version)),
]

urlpatterns = [
    path("", portfolio.portfolio, name="portfolio"),
    path("projects/new/", starting.choose, name="guide"),
    path("projects/new/<code>/", starting.start, name="start"),
    path("projects/upload/", starting.upload, name="upload"),
    path("projects/<uuid:project_id>/", include(of_a_project)),
    path("methodologies/", reference.index, name="methodologies"),
    path("methodologies/<code>/<version>/", reference.methodology, name="methodology"),
    path("sign-in/", accounts.SignIn.as_view(), name="sign-in"),
    path("sign-out/", accounts.sign_out, name="sign-out"),
    path("setup/<secret>/", accounts.setup, name="setup"),
    path("password/", accounts.change_password, name="change-password"),
    path("password/forgotten/", accounts.reset_password, name="reset-password"),
    path("password/<uidb64>/<token>/", accounts.set_password, name="set-password"),
    path("account/", people.account, name="account"),
    path("tokens/<int:number>/revoke/", people.revoke_token, name="revoke-token"),
    path("organisations/<int:number>/", people.organisation, name="organisation"),
    path("organisations/<int:number>/members/<int:member>/", people.set_role, name="set-role"),
    path("organisations/<int:number>/invitations/<int:invitation>/withdraw/", people.withdraw, name="withdraw"),
    path("invitations/<secret>/", people.invitation, name="invitation"),
]
