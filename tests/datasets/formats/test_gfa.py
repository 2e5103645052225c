import pytest

GRAPH = [
    "H\tVN:Z:1.1",
    "S\tleft\tgat\tLN:i:3",
    "S\t7\tC",
    "S\tunused\tTT",
    "L\tleft\t+\t7\t-\t0M",
    "P\tfirst\tleft+,7-\t*",
    "W\tsample\t1\tchr\t10\t14\t>7<left",
]


@pytest.mark.parametrize("order", [range(7), [5, 6, 4, 1, 2, 3, 0]])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\n# comment\n\n"])
def test_paths_and_walks_in_any_order(order, line_end, read, documents):
    graph = read(line_end.join(GRAPH[i] for i in order))
    assert graph.names == ("first", "sample#1#chr 10-14")
    assert documents(graph) == ["GATG", "CATC"]
    assert graph.tags() == ("da", "vertex", "graph_pos")
    assert graph.tag("vertex").tolist() == [0, 0, 0, 3, 6, 2, 1, 1, 1, 6]
    assert graph.tag("graph_pos").tolist() == [0, 1, 2, 7, 12, 6, 3, 4, 5, 12]
    assert graph.notes == ()


def test_both_strands_equal_writing_out_the_reversed_paths(read, documents):
    both = read("\n".join(GRAPH), strands="both")
    paths = ["P\ta\tleft+,7-", "P\tb\t7+,left-", "P\tc\t7+,left-", "P\td\tleft+,7-"]
    spelled = read("\n".join(GRAPH[:5] + paths))
    assert documents(both) == documents(spelled)
    for name in spelled.tags():
        assert both.tag(name).tolist() == spelled.tag(name).tolist()


def test_subsets_keep_the_numbering(read):
    graph = read("\n".join(GRAPH))
    subsets = {tuple(graph.subset(1, seed).tag("vertex").tolist()) for seed in range(10)}
    assert subsets == {(0, 0, 0, 3, 6), (2, 1, 1, 1, 6)}


def test_a_walk_matches_a_leaf_without_its_interval(read, per_document):
    assert per_document(read("\n".join(GRAPH), "(sample#1#chr,first);"), "phylo") == [1, 0]


def test_a_walk_shorter_than_its_interval_is_noted(read):
    assert "differs from the spelled length" in read("\n".join(GRAPH)[:-5]).notes[0]


def test_size_limit_counts_the_spelled_text(refusal):
    graph = f"S\ta\t{'A' * 100}\nP\tp\t{','.join(['a+'] * 100)}\n"
    assert "--max-size" in refusal(graph, max_size=9999)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("S a AC", "no paths"),
        ("S a AC|P p a+,b-", "line 2: step 'b-' of 'p' names a missing segment"),
        ("S a AC|W s 0 c * * >a<b", "step '<b' of 's#0#c' names a missing segment"),
        ("S a AC|P p a+,a", "no orientation"),
        ("S a * LN:i:2|P p a+", "line 1: segment 'a' has no sequence"),
        ("S a AC|S a GT|P p a+", "defined twice"),
        ("S a A-C|P p a+", "no sequence letter"),
        ("S a AC|L a + a + 1M|P p a+,a+ *", "line 2: overlaps ('1M') are not handled"),
        ("S a AC|P p a+,a+,a+ 0M,10M", "overlaps ('0M,10M')"),
        ("S a AC|P p a+;a+", "a jump"),
        ("H VN:Z:2.0|S a 2 AC", "GFA 2"),
        ("S a AC|W s 0 c", "line 2"),
    ],
)
def test_refusals(lines, cause, refusal):
    assert cause in refusal(lines.replace(" ", "\t").replace("|", "\n"))
