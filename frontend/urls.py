from django.urls import include, path

from frontend.views import accounts, figure, period, portfolio, project, reference

of_a_project = [
    path("", project.home, name="project"),
    path("file/", portfolio.project_file, name="project-file"),
    path("periods/<int:number>/", period.period, name="period"),
    path("periods/<int:number>/figures/<path:key>", figure.figure, name="figure"),
]

urlpatterns = [
    path("", portfolio.portfolio, name="portfolio"),
    path("projects/upload/", portfolio.upload, name="upload"),
    path("projects/<uuid:project_id>/", include(of_a_project)),
    path("methodologies/", reference.index, name="methodologies"),
    path("methodologies/<code>/<version>/", reference.methodology, name="methodology"),
    path("sign-in/", accounts.sign_in, name="sign-in"),
    path("sign-out/", accounts.sign_out, name="sign-out"),
    path("password/<uidb64>/<token>/", accounts.set_password, name="set-password"),
]
