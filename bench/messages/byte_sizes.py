"""Writes an amount of memory or disk space for a message."""


def format_bytes(size: float) -> str:
    """A size such as "300 MiB" or "1.5 GiB"."""
    return f"{size / 2**30:,.1f} GiB" if size >= 2**30 else f"{size / 2**20:,.0f} MiB"
