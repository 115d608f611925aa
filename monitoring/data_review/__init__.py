"""The data review of a stored project: its table, and the corrections that its warnings offer."""
