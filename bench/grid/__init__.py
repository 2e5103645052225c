"""Runs every codec on every array of every dataset, in worker processes."""
