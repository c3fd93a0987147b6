"""What an analysis is, and the readings, tables and rules that several of them share."""
