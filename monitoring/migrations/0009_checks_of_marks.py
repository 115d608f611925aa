from typing import Any

from django.db import migrations, models


def record_marks(apps: Any, schema_editor: Any) -> None:
    """Give each mark its check, so that a difference that was found before the upgrade goes on counting."""
    checks = apps.get_model("monitoring", "EvidenceCheck")
    marks = apps.get_model("monitoring", "Mark").objects.order_by("made_at", "pk")
    fields = ("review_id", "target", "found", "user_id", "made_at")
    rows = marks.values(*fields, submission_id=models.F("review__submission"))
    checks.objects.bulk_create(checks(**row) for row in rows)


class Migration(migrations.Migration):
    dependencies = [("monitoring", "0008_evidence_checks")]

    operations = [migrations.RunPython(record_marks, migrations.RunPython.noop)]
