"""Reading and patching the package of a workbook: its XML, its references and its formulas."""
