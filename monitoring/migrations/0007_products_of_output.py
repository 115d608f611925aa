from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("monitoring", "0006_imports_keep_their_order"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="stream",
            name="one_stream",
        ),
        migrations.AddField(
            model_name="stream",
            name="product",
            field=models.CharField(blank=True, db_default="", default="", max_length=100),
        ),
        migrations.AddConstraint(
            model_name="stream",
            constraint=models.UniqueConstraint(
                fields=("project", "asset", "measure", "fuel", "gas", "meter", "route", "unit", "product"),
                name="one_stream",
            ),
        ),
    ]
