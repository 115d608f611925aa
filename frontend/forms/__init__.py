"""Forms, and the way that all of them are drawn."""
