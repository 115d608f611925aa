"""Reports as PDF. Each report is a list of blocks, which one Typst template typesets."""
