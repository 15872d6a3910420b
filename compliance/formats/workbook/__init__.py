"""A submission as one Excel workbook."""
