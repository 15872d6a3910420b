"""The hydro forms of Anexo 5 §5.2 of Resolución CREG 071 de 2006, as a workbook."""
