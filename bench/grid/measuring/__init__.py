"""What runs inside a worker: building arrays, and timing and verifying a cell."""
