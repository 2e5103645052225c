"""Times codecs under pytest-benchmark. Importing a module here needs the `bench` extra."""
