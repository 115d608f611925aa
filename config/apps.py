from django.apps import AppConfig


class ConfigConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        """Set up Celery here, and not in `__init__.py` as is usual, so that the offline commands never load it."""
        import config.celery  # noqa: F401
