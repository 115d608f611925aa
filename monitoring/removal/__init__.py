"""Deletion of a project, erasure of a person, and the export and removal of an organisation."""
