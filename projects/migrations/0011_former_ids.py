from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0010_strict_reviews"),
    ]

    operations = [
        migrations.AddField(
            model_name="building",
            name="former_ids",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="buildingplan",
            name="former_ids",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="bus",
            name="former_ids",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="busplan",
            name="former_ids",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="comparisonbuilding",
            name="former_ids",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="declaration",
            name="former_ids",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="fuel",
            name="former_ids",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="grid",
            name="former_ids",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="meter",
            name="former_ids",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="process",
            name="former_ids",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="route",
            name="former_ids",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="switchplan",
            name="former_ids",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="vehicle",
            name="former_ids",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="vehiclegroup",
            name="former_ids",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="vehicleplan",
            name="former_ids",
            field=models.JSONField(null=True),
        ),
    ]
