from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0011_former_ids"),
    ]

    operations = [
        migrations.AddField(
            model_name="project",
            name="assets_from",
            field=models.UUIDField(null=True),
        ),
    ]
