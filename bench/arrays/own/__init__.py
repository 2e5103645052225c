"""A user's own array, read from a file as another tool stored it."""
