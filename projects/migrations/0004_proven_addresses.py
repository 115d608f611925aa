from django.apps.registry import Apps
from django.db import migrations
from django.db.models import Min, Q


def prove_the_operators_accounts(apps: Apps, _: object) -> None:
    """An invitation cannot have made the first account, nor one that has no password. Any other is in doubt."""
    users = apps.get_model("projects", "User").objects
    first = users.aggregate(first=Min("pk"))["first"] or 0
    users.filter(Q(pk=first) | Q(password__startswith="!")).update(address_is_proven=True)


def sign_everyone_out(apps: Apps, _: object) -> None:
    """Earlier sessions are in nobody's list, so their users could not end them."""
    apps.get_model("sessions", "Session").objects.all().delete()


class Migration(migrations.Migration):
    dependencies = [("projects", "0003_accounts_and_limits")]

    operations = [
        migrations.RunPython(prove_the_operators_accounts, migrations.RunPython.noop),
        migrations.RunPython(sign_everyone_out, migrations.RunPython.noop),
    ]
