"""How much the data review adds to a stored calculation. It runs in the product, to leave the review out."""

import gc
import statistics
import time
from unittest.mock import patch

from django.db import transaction

from monitoring.calculations.recalculation import recalculate
from projects.models import Project

TURNS = 9


def _seconds(project_id):
    """Calculate and store the project as if the code were new, and take that back."""
    project = Project.objects.get(pk=project_id)
    gc.collect()
    with transaction.atomic(), patch("monitoring.calculations.recalculation.code_version", return_value="benchmark"):
        began = time.perf_counter()
        recalculate(project)
        seconds = time.perf_counter() - began
        transaction.set_rollback(True)
    return seconds


def report(project_id):
    """Print the percentage: the median of turns with and without the review."""
    shares = []
    for _ in range(TURNS):
        reviewed = _seconds(project_id)
        with patch("methodologies.calculation._Run._review", return_value=None):
            shares.append(reviewed / _seconds(project_id) - 1)
    print(100 * statistics.median(shares))
