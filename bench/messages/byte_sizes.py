"""Writes an amount of memory or disk space for a message."""


def format_bytes(size: float) -> str:
    """A size such as "180 bytes", "300 MiB" or "1.5 GiB"."""
    if size >= 2**30:
        return f"{size / 2**30:,.1f} GiB"
    if size >= 2**20:
        return f"{size / 2**20:,.0f} MiB"
    return f"{size / 2**10:,.0f} KiB" if size >= 2**10 else f"{size:,.0f} bytes"
