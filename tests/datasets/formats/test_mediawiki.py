import bz2

import pytest

from tagbench.datasets import InputError, Options, load

HEAD = """<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.10/"><siteinfo><namespaces>
<namespace key="0"/><namespace key="1">Talk</namespace></namespaces></siteinfo>"""
PAGES = """<page><title>San José</title><ns>0</ns><id>1</id>
<revision><id>7</id><contributor><username>Someone</username><id>9</id></contributor>
<text xml:space="preserve"> a &lt;b&gt;
é</text></revision>
<revision><id>5</id><text deleted="deleted"/><content><text>other slot</text></content></revision>
</page>
<page><title>Talk:San José</title><ns>1</ns><revision><id>8</id><text>no</text></revision></page>
<page><title>Talk</title><ns>0</ns><revision><id>2</id><text>c</text></revision>
<revision><id>3</id><text/></revision></page>"""
DUMP = HEAD + PAGES + "</mediawiki>\n"
TEXTS = [" a <b>\né".encode().decode("latin-1"), "", "c", ""]


@pytest.mark.parametrize(
    "content",
    [
        DUMP,
        ('<?xml version="1.0"?>\n' + DUMP).replace("\n", "\r\n").encode("utf-8-sig"),
        DUMP.encode("utf-16"),
        DUMP.replace("<ns>0</ns>", "").replace("<ns>1</ns>", ""),
        bz2.compress(HEAD.encode()) + bz2.compress(DUMP[len(HEAD) :].encode()),
    ],
    ids=["plain", "windows", "utf-16", "old schema", "multistream"],
)
def test_each_revision_of_an_article_is_a_document(content, read, documents, per_document):
    dump = read(content)
    assert documents(dump) == TEXTS
    assert dump.names == ("San_José#7", "San_José#5", "Talk#2", "Talk#3")
    assert (dump.tags(), per_document(dump, "page")) == (("da", "page"), [0, 0, 1, 1])
    assert "left out 1 revision of other pages" in dump.notes[0]
    assert "Someone" not in repr(vars(dump))


def test_pages_follow_their_documents(read, per_document):
    shuffled = read(DUMP, order="random", seed=1)
    titles = [name.partition("#")[0] for name in shuffled.names]
    assert titles != sorted(titles)
    assert per_document(shuffled, "page") == [int(title != titles[0]) for title in titles]
    assert per_document(read(DUMP, subsets="first").subset(3), "page") == [0, 0, 1]


def test_labels_by_title_and_a_label_named_page(read, per_document):
    table = "name,page,kind\nSan José,1,x\nTalk,1,y\n"
    dump = read(DUMP, None, table, label_column=("page", "kind"))
    assert [per_document(dump, tag)[2] for tag in ("page", "label_page", "kind")] == [1, 0, 1]


def test_a_dump_in_several_files(write, per_document):
    write("parts/history1.xml", DUMP)
    folder = write("parts/history2.xml", DUMP.replace("San", "Santa")).parent
    assert per_document(load(folder), "page") == [0, 0, 1, 1, 2, 2, 1, 1]
    assert load(folder, Options(document="bytes")).d == 2
    write("parts/x.fa", ">a\nACGT\n")
    with pytest.raises(InputError, match="not read among sequence files"):
        load(folder)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (DUMP[:-20], "the dump is cut short"),
        (HEAD + PAGES, "the dump is cut short"),
        (DUMP.replace("&lt;", "<"), "the dump is damaged (not well-formed (invalid token): line 4"),
        (DUMP * 2, "the dump is damaged"),
        ('<?xml version="1.0" encoding="none"?>' + DUMP, "the dump is damaged"),
        (bz2.compress(DUMP.encode())[:-9], "bzip2 data is truncated"),
        (HEAD + "</mediawiki>", "no revision of an article has any text"),
    ],
    ids=lambda value: value if len(value) < 60 else "",
)
def test_refusals(content, cause, refusal):
    assert cause in refusal(content)


def test_the_size_limit_counts_the_unpacked_dump(refusal):
    packed = bz2.compress(DUMP.encode())
    assert "decompressed input passes the size limit" in refusal(packed, max_size=len(packed))
