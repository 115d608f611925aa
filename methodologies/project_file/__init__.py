"""The project file: reading it, refusing it with its faults, writing it, and its JSON Schema."""

from methodologies.project_file.decoding import MAX_FILE_BYTES, TOO_LARGE, decode
from methodologies.project_file.faults import Fault, RefusedError
from methodologies.project_file.listing import FaultListing
from methodologies.project_file.schema import json_schema
from methodologies.project_file.validation import read_project, validate_project, validate_readings, write_project

__all__ = [
    "MAX_FILE_BYTES",
    "TOO_LARGE",
    "Fault",
    "FaultListing",
    "RefusedError",
    "decode",
    "json_schema",
    "read_project",
    "validate_project",
    "validate_readings",
    "write_project",
]
