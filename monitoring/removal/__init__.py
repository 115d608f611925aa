"""Deleting a project, erasing a person, and exporting and removing an organisation."""
