"""The classes that xlwings asks of an engine, over the file editor.

They offer only what its Windows and Mac engines offer too. Each `api` is the editor's own object.
"""
