"""Workbooks, reports and audit packages. All are made from a calculation's trace, so none hard-codes an equation."""
