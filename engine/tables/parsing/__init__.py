"""Grids of cells to typed columns: headers, rows, dates and numbers."""
