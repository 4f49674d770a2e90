"""Tables in files of their own: text, and spreadsheets of any kind."""
