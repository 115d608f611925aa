from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate

from projects.signals import revised


class MonitoringConfig(AppConfig):
    name = "monitoring"

    def ready(self) -> None:
        from monitoring.calculations.recalculation import on_revision
        from monitoring.integrity import guards

        revised.connect(on_revision)
        pre_migrate.connect(guards.take_off, sender=self)
        post_migrate.connect(guards.put_on, sender=self)
