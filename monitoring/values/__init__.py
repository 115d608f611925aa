"""Single values as they are typed, stored, hashed and written into a spreadsheet cell. Nothing here needs Django."""
