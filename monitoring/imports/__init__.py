"""Taking in the files that users have: reading them, showing what they would change, and storing it."""
