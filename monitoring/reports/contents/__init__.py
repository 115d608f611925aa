"""What the reports say. Each report is a list of blocks, from which a file in any format is made."""
