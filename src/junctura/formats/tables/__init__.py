"""Format 1 as tables: one workbook, or CSV files, with a table for each part."""
