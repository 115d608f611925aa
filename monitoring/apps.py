from django.apps import AppConfig

from projects.signals import revised


class MonitoringConfig(AppConfig):
    name = "monitoring"

    def ready(self) -> None:
        from monitoring.calculations import on_revision

        revised.connect(on_revision)
