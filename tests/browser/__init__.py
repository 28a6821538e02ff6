"""The workbook as a student and a lecturer meet it: in a real browser."""
