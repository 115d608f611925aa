from monitoring.models.calculations import Calculation
from monitoring.models.imports import Import
from monitoring.models.jobs import Job
from monitoring.models.periods import Period
from monitoring.models.readings import Reading, Source, Stream, among
from monitoring.models.tallies import Tally

__all__ = ["Calculation", "Import", "Job", "Period", "Reading", "Source", "Stream", "Tally", "among"]
