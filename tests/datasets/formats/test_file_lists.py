import gzip

import pytest

from tagbench.datasets import InputError, Options, load


@pytest.fixture(autouse=True)
def genomes(write):
    write("my genomes/a b.fa", ">c1\nAC\n>c2\nGT\n")
    write("b.fa.gz", gzip.compress(b">c1\nTT\n"))
    write("c.txt", "GG\nA\n")


@pytest.mark.parametrize(
    "line", ["{} {}\n", "{}\t{}\tmore\r\n", '"{}","{}"\n', "# x\n\n {}  {} \n"]
)
def test_paths_and_labels(line, read, documents, per_document):
    pairs = [("my genomes/a b.fa", "E. coli"), ("b.fa.gz", "2"), ("c.txt", "E. coli")]
    text = "".join(line.format(*pair) for pair in pairs)
    listed = read(text)
    assert listed.names == ("a b", "b", "c")
    assert documents(listed) == ["ACGT", "TT", "GGA"]
    assert per_document(listed, "species") == [0, 1, 0]
    assert len(listed.provenance["files"]) == 4
    assert per_document(read(text, document="record"), "species") == [0, 0, 1, 0, 0]
    assert per_document(read(text, label_by_file=True), "species") == [0, 1, 2]


def test_labels_are_optional(read, per_document):
    assert read("b.fa.gz\nc.txt\n").tags() == ("da",)
    some = read("b.fa.gz\nc.txt 1\nb.fa.gz\nc.txt 1\n")
    assert per_document(some, "species") == [0, 1, 2, 1]
    assert any("2 files with no label" in note for note in some.notes)


def test_paths_from_the_working_folder_and_files_of_one_name(write, monkeypatch, documents):
    listing = write("lists/all.txt", "b.fa.gz\nother/b.fa\n")
    write("lists/other/b.fa", ">x\nCC\n")
    monkeypatch.chdir(listing.parents[1])
    listed = load(listing, Options())
    assert (listed.names, documents(listed)) == (("b", "other/b"), ["TT", "CC"])


def test_refusals(refusal, write):
    assert "line 2: 'c.tx' is no file; did you mean 'c.txt'?" in refusal("b.fa.gz\nc.tx 2\n")
    assert "line 1: 'gone.fa' is no file" in refusal("gone.fa 1\n")
    assert "--max-size" in refusal("c.txt\n" * 3 + "my genomes/a b.fa\n", max_size=28)
    with pytest.raises(InputError, match=r"bad\.fa: record 1"):
        load(write("list", f"c.txt\n{write('bad.fa', '>a' + chr(10) + 'A%')}\n"))


def test_a_list_of_names_that_look_like_sequences(write, documents):
    write("HUMAN.FA", ">h\nAC\n"), write("MOUSE.FA", ">m\nGGT\n")
    listing = write("list.txt", "HUMAN.FA\nMOUSE.FA\n")
    assert documents(load(listing)) == ["AC", "GGT"]
    assert documents(load(listing, Options(document="bytes"))) == [">h\nAC\n", ">m\nGGT\n"]


@pytest.mark.parametrize(
    ("titles", "line"),
    [
        ("", "{label}\t{path}"),
        ("", "{label} {path}"),
        ("", '"{label}","{path}"'),
        ("path\tspecies\n", "{path}\t{label}"),
        ("Name;File\n", "{label};{path}"),
        ("id,fasta,Species\n", "{number},{path},{label}"),
        (",path,species\n", "{number},{path},{label}"),
    ],
)
def test_labels_before_paths_and_titles(titles, line, read, documents, per_document):
    pairs = [("my genomes/a b.fa", "E. coli"), ("b.fa.gz", "E. albertii"), ("c.txt", "E. coli")]
    lines = [line.format(number=i, path=p, label=label) for i, (p, label) in enumerate(pairs)]
    listed = read(titles + "\n".join(lines))
    assert documents(listed) == ["ACGT", "TT", "GGA"]
    assert per_document(listed, "species") == [0, 1, 0]


def test_an_empty_label_is_not_taken_from_another_column(read):
    assert "1 file with no label" in read("id,path,species\n1,c.txt,x\n2,b.fa.gz,\n").notes[-1]


def test_no_line_or_file_of_a_list_is_passed_over(refusal):
    assert "line 1: 'genome.tx' is no file" in refusal("genome.tx\t1\nc.txt\t2\n")
    assert "line 1: 'gone' is no file" in refusal("gone\t1\nc.txt\t2\n")
    assert "line 2: 'gone.fa' is no file" in refusal("human\tc.txt\nchimp\tgone.fa\n")
    assert "line 2: 'old' is no file" in refusal("b.fa.gz\nold c.txt\n")
    assert "line 1 names several files" in refusal("human\tb.fa.gz\tmy genomes/a b.fa\n")


def test_a_list_of_texts(write, read, refusal, documents, per_document):
    write("v1.txt", "One, two.\n"), write("v2.txt", ""), write("v3.txt", "HELLO\n")
    listed = read("v1.txt a\nv2.txt b\nv3.txt a\n")
    assert documents(listed) == ["One, two.\n", "", "HELLO\n"]
    assert per_document(listed, "species") == [0, 1, 0]
    split = read("v1.txt a\nv2.txt b\nv3.txt c\n", separator=32)
    assert documents(split) == ["One,", "two.\n", "HELLO\n"]
    assert per_document(split, "species") == [0, 0, 1]
    assert "line 3: 'v4.txt' is no file" in refusal("v1.txt\nv2.txt\nv4.txt\n", document="bytes")


def test_a_text_that_mentions_a_file_is_no_list(read, documents):
    text = "See c.txt\nfor more\nof this.\n"
    assert documents(read(text, document="bytes")) == [text]


def test_an_empty_file_among_sequences_is_skipped_with_its_label(write, read, per_document):
    write("none.fa", "\n")
    listed = read("c.txt x\nnone.fa y\nb.fa.gz x\n")
    assert (listed.names, per_document(listed, "species")) == (("c", "b"), [0, 0])
    assert "'none.fa'" in listed.notes[-1]


def test_labels_are_compared_as_in_a_table(read, per_document):
    listed = read("c.txt\tCo\u0302te  bat\nb.fa.gz\tC\xf4te\xa0bat\nc.txt\tc\xf4te bat\n")
    assert per_document(listed, "species") == [0, 0, 1]
    assert "differ only in case" in listed.notes[-1]


def test_a_heading_above_the_titles(read, refusal):
    assert read("Bats, 1.2.2024\n\nFile name;Label\nc.txt;x\n").names == ("c",)
    assert "line 3: 'genome1' is no file" in refusal("Bats\npath\ngenome1\nc.txt\n")
