"""Documents that are made from a stored trace. None of them knows an equation."""
