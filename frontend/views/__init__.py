"""The views, in one module for each group of pages. They call services and fill templates, and calculate nothing."""
