"""What is measured in a project, and what is calculated from it."""
