"""Compiled structures and coders that several codecs share."""
