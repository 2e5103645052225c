"""Phrases that messages share. This package imports nothing else of the project."""
