"""Reports as PDF: each is a list of blocks, which one Typst template sets."""
