"""The limit that `ulimit -v` sets, for every message about a lack of memory."""

import resource


def address_space_bytes() -> int | None:
    """The address space that this process may take, or None if there is no limit."""
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else limit


def ulimit_note() -> str:
    """Words to put after a statement about memory. They are empty if there is no limit."""
    limit = address_space_bytes()
    if limit is None:
        return ""
    return f" (`ulimit -v` is {limit >> 10}, which must also hold about 1 GiB of libraries)"
