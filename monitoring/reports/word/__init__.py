"""Reports as Word files, from the same blocks as the PDFs."""
