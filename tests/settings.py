"""The product's own settings, with a data folder that is thrown away."""

import os
import tempfile

_folder = tempfile.TemporaryDirectory(prefix="tonnetrace-tests-")
os.environ["TONNETRACE_DATA"] = _folder.name
for _name in ("TONNETRACE_URL", "EMAIL_URL", "REDIS_URL", "TONNETRACE_PROXIES"):
    os.environ.pop(_name, None)
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")

from config.settings import *  # noqa: E402, F403

CELERY_TASK_ALWAYS_EAGER, CELERY_BROKER_URL = True, "memory://"
DATABASES["default"]["CONN_MAX_AGE"] = 0  # noqa: F405
REQUESTS_A_MINUTE = ACCOUNT_REQUESTS_A_MINUTE = 10**6
WHITENOISE_AUTOREFRESH = True  # or else each test client would list all static files
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
if not os.environ["DATABASE_URL"]:
    # A file, as in use: threads then have connections and locks of their own.
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder.name}/test.sqlite3"}  # noqa: F405
