from django.apps import AppConfig


class ConfigConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        """Not on importing the package, as is usual: the offline commands would wait for Celery."""
        import config.celery  # noqa: F401
