import gzip
import os

import pytest

from tagbench.datasets import InputError, Options, load


@pytest.fixture
def folder(write, tmp_path):
    def folder(files, **options):
        for name, content in files.items():
            write(f"folder/{name}", content)
        return load(tmp_path / "folder", Options(**options))

    return folder


def test_any_files_are_documents_byte_for_byte(folder, documents):
    every_byte = bytes(range(256))
    files = {"v10.txt": every_byte, "v2.txt.gz": gzip.compress(b"Te-xt.\r\n"), "v1.txt": b""}
    texts = folder(files | {".hidden": "x", ".git/HEAD": "y"})
    assert texts.names == ("v1.txt", "v2.txt.gz", "v10.txt")
    assert documents(texts) == ["", "Te-xt.\r\n", every_byte.decode("latin-1")]
    assert (texts.name, texts.tags()) == ("folder", ("da",))
    assert sorted(texts.provenance["files"]) == sorted(files)


def test_natural_order(folder):
    names = ("a.v2", "a.v10", "B1.txt", "b1.1.txt", "b2/z", "b10/a")
    assert folder(dict.fromkeys(names[::-1], "text")).names == names


def test_a_file_name_in_latin_1(folder):
    assert folder({os.fsdecode(b"caf\xe9"): "text"}).names == ("café",)


GENOMES = {"g10.fa": ">c1\nTT-\n>c2\nGGG\n", "g9.fa": ">c1\nac-\n"}


def test_files_aligned_apart_share_no_columns(folder, documents, per_document, rows):
    genomes = folder(GENOMES, label_by_file=True)
    assert documents(genomes) == ["AC", "TT", "GGG"]
    assert genomes.tags() == ("da", "species")
    assert per_document(genomes, "species") == [0, 1, 1]
    assert rows(folder(GENOMES, aligned=True)) == ["AC-", "TT-", "GGG"]


def test_a_file_of_contigs_as_one_document(folder, write, documents, per_document):
    tree = write("folder/tree.nwk", "(g10,g9);")
    genomes = folder(GENOMES, document="file", tree=tree)
    assert genomes.names == ("g9", "g10")
    assert documents(genomes) == ["AC", "TTGGG"]
    assert per_document(genomes, "phylo") == [1, 0]


def test_a_mixed_folder_needs_a_choice(folder, documents):
    files = GENOMES | {"g9.fa.fai": "c1\t3\t4\t3\t4\n"}
    with pytest.raises(InputError, match=r"mixes sequence files .* \('g9.fa.fai'\)"):
        folder(files)
    genomes = folder(files, document="record")
    assert documents(genomes) == ["AC", "TT", "GGG"]
    assert "skipped 1 file" in genomes.notes[-1]
    assert sorted(documents(folder(files, document="bytes"))) == sorted(files.values())


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"a.fasta": "<html>gone</html>"}, "HTML"),
        ({"README": "Some words", "b.fa.gz": ""}, "b.fa.gz: the file is empty"),
        ({"v1": "version https://git-lfs.github.com/spec/v1\n"}, "LFS"),
        ({"v1": "", "v2": ""}, "every file is empty"),
        ({".hidden": "x"}, "holds no files"),
    ],
)
def test_refusals(files, cause, folder):
    with pytest.raises(InputError, match=cause):
        folder(files, document="file")


def test_size_limit_covers_all_files_together(folder):
    with pytest.raises(InputError, match="--max-size"):
        folder({"a": "x" * 6, "b": "y" * 6}, max_size=11)


def test_one_text_file(read, documents):
    assert documents(read("> To be,\r\nor not", document="bytes")) == ["> To be,\r\nor not"]


def test_bare_sequences_in_a_folder_are_texts_unless_asked_for(folder, documents):
    files = {"a": "AC\nGT\n", "b": "TT\n"}
    assert documents(folder(files)) == list(files.values())
    assert documents(folder(files, document="file")) == ["ACGT", "TT"]


def test_a_folder_of_vcfs_is_not_taken_for_text(write):
    folder = write("folder/a.vcf", "##fileformat=VCFv4.2\n#CHROM\tPOS\n").parent
    with pytest.raises(InputError, match="a VCF is not read from a folder"):
        load(folder, Options(reference=write("ref.fa", ">1\nACGT\n")))


def test_archives_are_refused_unless_they_are_few(folder):
    with pytest.raises(InputError, match=r"a\.zip: this is a zip archive"):
        folder({"a.zip": b"PK\x03\x04\0", "MD5SUMS": "a.zip 0f"})
    sources = folder({"main.c": "int main;"})
    assert sources.d == 3
    assert "packed bytes of 1 archive ('a.zip')" in sources.notes[-1]


def test_a_nested_folder_is_labelled_by_its_subfolders(folder, per_document):
    files = dict.fromkeys(["a/v1", "a/v2", "b/v1"], "Some words")
    assert per_document(folder(files, label_regex="^[^/]+"), "species") == [0, 0, 1]


def test_a_loop_of_links(folder, write):
    (write("folder/a", "text").parent / "b").symlink_to("b")
    with pytest.raises(InputError, match="b: cannot be read"):
        folder({})
