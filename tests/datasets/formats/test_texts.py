import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tagbench.datasets import InputError, Options, load


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(text=st.text("a\n\0", max_size=40).filter(lambda t: "a" in t), byte=st.sampled_from("\n\0"))
def test_a_separator_splits_as_python_does(text, byte, read, documents, monkeypatch):
    monkeypatch.setattr("tagbench.datasets.formats.opening.files._PIECE", 3)
    assert documents(read(text, separator=ord(byte))) == text.removesuffix(byte).split(byte)


@pytest.mark.parametrize(("separator", "byte"), [("newline", "\n"), ("nul", "\0"), ("1", "\1")])
def test_separators_by_name(separator, byte, read, documents):
    texts = read(f">a{byte}{byte}Bc\r", separator=separator)
    assert documents(texts) == [">a", "", "Bc\r"]
    assert (texts.names[2], texts.notes) == ("sample.dat#3", ())


def test_a_separator_that_never_occurs_is_noted(read):
    assert "splits no file" in read("a\nb\n", separator="nul").notes[0]


@pytest.mark.parametrize("separator", ["tab", 256, -1, True, "\n", ""])
def test_bad_separators(separator):
    with pytest.raises(InputError, match="newline, nul or a byte's number"):
        Options(separator=separator)


def test_split_files_keep_their_labels(write, per_document):
    write("f/a", "x\ny\n"), write("f/b", "")
    texts = load(write("f/c", "z").parent, Options(separator="newline", label_by_file=True))
    assert per_document(texts, "species") == [0, 0, 1]


@pytest.mark.parametrize(
    ("name", "content", "is_noted"),
    [
        ("x.md", "> Quoted\nPlain words\n", True),
        ("x.md", "> QUOTED\nLOUD WORDS HERE\n", True),
        ("x.txt", "acgtACGT\n", True),
        ("x.txt", "ACGT\nACGA\n", False),
        ("x.txt", ">soft masked, of course\nacgtn ACGTN\n", False),
        ("x.txt", ">protein\nMKVLE\n", False),
        ("x.fa", ">protein\nmkvle\n", False),
    ],
)
def test_a_text_that_passes_for_sequences_is_noted(name, content, is_noted, write):
    assert any("--document bytes" in note for note in load(write(name, content)).notes) == is_noted
