from monitoring.models.calculations import Calculation
from monitoring.models.periods import Period
from monitoring.models.readings import Reading, Stream

__all__ = ["Calculation", "Period", "Reading", "Stream"]
