"""No size is rounded to nothing."""

from tagbench.messages.byte_sizes import format_bytes


def test_each_size_gets_its_unit():
    sizes = [0, 180, 5000, 300 << 20, 3 << 29]
    assert list(map(format_bytes, sizes)) == ["0 bytes", "180 bytes", "5 KiB", "300 MiB", "1.5 GiB"]
