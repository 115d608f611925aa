from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in, user_login_failed


class ProjectsConfig(AppConfig):
    name = "projects"

    def ready(self) -> None:
        from projects import sessions

        user_logged_in.connect(sessions.on_sign_in)
        user_login_failed.connect(sessions.on_wrong_password)
