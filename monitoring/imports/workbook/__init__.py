"""Importing several sheets of different kinds as one import, with one preview, one version and one undo.

Sheets that hold the same thing make a *part*, which is read just as an import of that one kind is. The parts are read
in the order in which they depend on each other, each against a draft of the project with what the earlier ones add.
"""
