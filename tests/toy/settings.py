"""The tests' settings, with the toy methodology's line in the registry and its models. They use SQLite."""

import os

from methodologies import registry
from tests.toy.pumps import PUMPS

registry.METHODOLOGIES += (PUMPS,)
os.environ.pop("TEST_DATABASE_URL", None)

from tests.settings import *  # noqa: E402, F403

INSTALLED_APPS += ["tests.toy"]  # noqa: F405
