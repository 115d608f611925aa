"""What a text requires beyond arithmetic: conditions, declarations and the sources of parameters."""
