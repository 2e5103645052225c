"""The one error for bad input."""


class InputError(ValueError):
    """Bad input. The message is one line with the file, the place, the cause and the remedy."""
