"""The REST API's routes, and its endpoints for project files and results."""
