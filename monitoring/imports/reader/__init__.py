"""The file reader, which parses CSV files and workbooks, and accepts, rejects or skips each row.

It does not use Django. The caller describes the project's fields and known names as `Target` objects.
"""
