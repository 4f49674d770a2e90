"""The product table, wherever it came from: its rows, columns and units."""
