"""The one way of writing a sheet: describe it as a `Page`, then `publish` it in bulk calls."""
