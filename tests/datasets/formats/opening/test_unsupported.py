import gzip

import pytest

from tagbench.datasets import InputError, Options, load

NOISE = bytes(range(256))
BAM = gzip.compress(b"BAM\x01" + NOISE, mtime=0)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("my graph", b"GBZ \x01\0" + NOISE, "GBZ graph; convert it with `vg convert -f 'my graph'"),
        ("x", BAM, "a BAM file; convert it with `samtools fasta x"),
        ("x", b"@HD\tVN:1.6\n", "SAM; convert it with `samtools fasta x"),
        ("x", b"r\t0\tc\t1\t60\t2M\t*\t0\t0\tAC\tII\n", "SAM"),
        ("x", b"7z\xbc\xaf'\x1c" + NOISE, "the 7z data is truncated or damaged"),
        ("x.agc", NOISE, "an AGC archive; convert it with `agc getcol x.agc"),
        ("x", b"#mega\n!Title t;\n#a\nACGT\n", "a MEGA alignment"),
        ("x", b'<?xml version="1.0"?>\n<!-- a -->\n<nex:nexml>', "NeXML"),
        ("x", b"a b\t%b\nc\t%b\n" % (b"A" * 20, b"C" * 20), "`seqkit tab2fx x"),
        ("x", b"BAI\x01" + NOISE, "an index"),
        ("x", NOISE, "it is binary"),
        ("x", b">a\n" + b"A" * 2000 + NOISE[:9], "the start of '<binary>'"),
        ("x", b"@r\nA\n+\nI\n" * 200 + b"r\xff\x01", "not 'r<binary>'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refused_by_name_and_with_no_binary_bytes(name, content, cause, write, monkeypatch):
    monkeypatch.chdir(write(name, content).parent)
    with pytest.raises(InputError) as caught:
        load(name)
    assert cause in str(caught.value)
    assert str(caught.value).isascii()
    assert "\\x" not in str(caught.value)


def test_a_folder_of_them_is_not_taken_for_texts(write):
    folder = write("reads/a.bam", BAM).parent
    with pytest.raises(InputError, match=r"a\.bam: this is a BAM file"):
        load(folder)
    assert load(folder, Options(document="bytes")).n == 261


def test_trees_and_tables(read, refusal):
    assert "tree.dat: this is binary data" in refusal(">a\nA\n", NOISE)
    assert "labels.dat: this is a BAM file" in refusal(">a\nA\n", None, BAM)
    assert read(">MO8\nA\n>b\nC\n", "(MO8,b);").d == 2
