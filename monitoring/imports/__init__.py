"""Imports of users' files: reading the files, previewing what they would change, and storing the result."""
