"""The pages' forms, with their fields, widgets and renderer."""
