"""Routes of a project, by area."""
