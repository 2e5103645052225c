"""What to run: suite files, their keys, and the built-in suites."""
