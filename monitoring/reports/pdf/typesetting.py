"""The former home of these names."""

from monitoring.reports.characters import printed
from monitoring.reports.typesetting import Cover, typeset

__all__ = ["Cover", "printed", "typeset"]
