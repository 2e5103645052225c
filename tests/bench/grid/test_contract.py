"""`check-codec` checks each spec of a list, and decodes out of the encoder's reach."""

from tagbench.grid.contract import check_codec


def test_check_codec_hides_the_encoders_files(plugin):
    lines = """
        import tempfile
        np.save(path := tempfile.mkdtemp() + "/a.npy", values)
        return path.encode()
    """
    stash = plugin("stash", lines, "return np.load(data.decode())")
    results = dict(check_codec("stash", [stash]))["stash"]
    failed = [result.name for result in results if not result.passed]
    assert "decodes in a fresh process" in failed


def test_each_spec_of_a_list_gets_its_own_verdict(cli, tmp_path):
    (tmp_path / "lossy.py").write_text(
        "import numpy as np\nfrom tagbench import codecs\n"
        "class Lossy(codecs.Codec):\n"
        "    name = 'lossy'\n"
        "    def __init__(self, bits=0): self.bits = bits\n"
        "    def encode(self, values): return (values.astype('<i8') >> self.bits).tobytes()\n"
        "    def decode(self, data): return np.frombuffer(data, '<i8') << self.bits\n"
    )
    status, output, _ = cli("check-codec", "lossy:bits=1,0", "--plugin", tmp_path / "lossy.py")
    assert status == 1
    assert "\nlossy:bits=1 fails " in output
    assert output.endswith("lossy:bits=0 passes\n1 of 2 specs pass\n")


def test_a_bad_value_is_refused_before_any_check(cli):
    refused = "tagbench: zstd: level must be an integer, not 'x'\n"
    assert cli("check-codec", "zstd:level=1,x") == (2, "", refused)
