"""The calculations, in plain Python: no Django, no database and no clock."""

from methodologies import former_names as former_names

__version__ = "0.1.0"
