"""The workbook that a result is written as."""
