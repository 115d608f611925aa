"""The manual's pictures and its sample workbook. `make pictures` writes them all again."""
