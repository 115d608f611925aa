"""The project file: reading it, refusing it with every fault, writing it, and its JSON Schema."""

from methodologies.project_file.decoding import MAX_FILE_BYTES, TOO_LARGE, decode
from methodologies.project_file.faults import Fault, RefusedError
from methodologies.project_file.schema import json_schema
from methodologies.project_file.validation import read_project, validate_project, validate_readings, write_project

__all__ = [
    "MAX_FILE_BYTES",
    "TOO_LARGE",
    "Fault",
    "RefusedError",
    "decode",
    "json_schema",
    "read_project",
    "validate_project",
    "validate_readings",
    "write_project",
]
