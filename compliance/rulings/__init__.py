"""The auditor's rulings on claims: the workbook that asks for them, and the reader that takes them back."""
