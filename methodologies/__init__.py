"""The calculations, in plain Python: no Django, no database and no clock."""

__version__ = "0.1.0"
