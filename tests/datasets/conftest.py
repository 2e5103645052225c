import numpy as np
import pytest

from tagbench.datasets import InputError, Options, load


@pytest.fixture(autouse=True)
def no_network(monkeypatch, tmp_path_factory):
    """A download that a test does not expect fails at once, on this machine."""
    nowhere = tmp_path_factory.getbasetemp() / "nowhere"
    monkeypatch.setattr("tagbench.datasets.catalog.downloads._SERVER", nowhere.as_uri())
    monkeypatch.setattr("tagbench.datasets.catalog.downloads._PAUSES", (0, 0, 0))
    monkeypatch.setenv("TAGBENCH_CACHE", str(tmp_path_factory.getbasetemp() / "cache"))
    monkeypatch.delenv("TAGBENCH_DATA", raising=False)


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(write):
    """Load sequences, a tree and labels given as content, from files whose names say nothing."""

    def read(content, tree=None, labels=None, **options):
        if tree not in (None, "infer"):
            tree = write("tree.dat", tree)
        labels = None if labels is None else write("labels.dat", labels)
        return load(write("sample.dat", content), Options(tree, labels, **options))

    return read


@pytest.fixture
def refusal(read):
    """The one-line message with which `read` stops."""

    def refusal(*contents, **options):
        with pytest.raises(InputError) as caught:
            read(*contents, **options)
        assert "\n" not in str(caught.value)
        return str(caught.value)

    return refusal


@pytest.fixture(scope="session")
def documents():
    def documents(collection):
        pieces = np.split(collection.letters, np.cumsum(collection.lengths)[:-1])
        return [piece.tobytes().decode("latin-1") for piece in pieces]

    return documents


@pytest.fixture(scope="session")
def rows():
    """The alignment, rebuilt from the letters and the `column` tag."""

    def rows(collection):
        column, da = collection.tag("column"), collection.tag("da")
        is_letter = np.ones(collection.n, bool)
        is_letter[np.cumsum(collection.lengths + 1) - 1] = False
        (width,) = set(column[~is_letter].tolist())
        cells = np.full((collection.d, width), ord("-"), np.uint8)
        cells[da[is_letter], column[is_letter]] = collection.letters
        return [row.tobytes().decode() for row in cells]

    return rows


@pytest.fixture(scope="session")
def per_document():
    """A tag's value for each document, which must hold all through it."""

    def per_document(collection, name):
        tag = collection.tag(name)
        values = tag[np.cumsum(collection.lengths + 1) - 1]
        assert np.array_equal(tag, np.repeat(values, collection.lengths + 1))
        return values.tolist()

    return per_document
