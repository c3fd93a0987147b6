"""The report for a checker: its content once, and then as HTML and as a PDF."""
