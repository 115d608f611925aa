from monitoring.models.calculations import Calculation
from monitoring.models.periods import Period
from monitoring.models.readings import Reading, Stream
from monitoring.models.receipts import Receipt

__all__ = ["Calculation", "Period", "Reading", "Receipt", "Stream"]
