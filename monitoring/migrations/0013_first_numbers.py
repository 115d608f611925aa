from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("monitoring", "0012_word_documents"),
    ]

    operations = [
        migrations.AddField(
            model_name="reading",
            name="first_number",
            field=models.PositiveIntegerField(null=True),
        ),
    ]
