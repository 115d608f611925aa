"""Reports as PDF: one Typst template typesets the blocks of any report."""
