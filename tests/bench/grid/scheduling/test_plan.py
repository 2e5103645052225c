"""From a command line to its datasets: files as users have them, and the advice in refusals."""

import io
import shlex
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from typer.main import get_command

from tagbench.arrays import Arrays
from tagbench.cli import options
from tagbench.cli.app import app
from tagbench.datasets import InputError
from tagbench.grid.scheduling.plan import Plan
from tagbench.grid.suites.suite import resolve

CASES = Path(__file__).with_name("cases")
DA = np.fromfile(CASES / "arrays/da.u32", "<u4")
RUN = get_command(app).commands["run"]


def planned(arguments):
    context = RUN.make_context("run", shlex.split(arguments))
    given = context.params
    plan = Plan(list, 1e12)
    settings = options.settings(context)
    plan.add_suite(resolve(given["suite"], given["sources"] or (), settings, given["together"]))
    return plan


def last(arguments):
    return list(planned(arguments).datasets.values())[-1]


def refusal(arguments):
    with pytest.raises(InputError) as caught:
        planned(arguments)
    return str(caught.value)


def n_d_r(dataset):
    return dataset.n, dataset.info["d"], len(Arrays(dataset.content).bwt_runs().heads)


def runs(values):
    return 1 + np.count_nonzero(np.diff(values))


@pytest.fixture
def inside(monkeypatch):
    return lambda folder: monkeypatch.chdir(CASES / folder)


@pytest.mark.parametrize(
    "arguments",
    [
        "da.u32.xz --dtype uint32",
        "da.npy.gz",
        "- --dtype uint32",
        "column.npy",
        "da.sdsl --dtype uint32",
    ],
)
def test_one_array_as_other_tools_store_it(arguments, inside, monkeypatch):
    inside("arrays")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(DA.tobytes())))
    values = last(arguments).content
    assert np.array_equal(values, DA)
    assert (len(values), runs(values)) == (1000, 99)


def test_other_arrays(inside):
    inside("arrays")
    for arguments in "da.txt", "da.txt --dtype uint32":
        values = last(arguments).content
        assert (len(values), runs(values), values[0]) == (1000, 99, 851)
    assert sorted(last("text.sa --dtype uint40").content) == [*range(320)]
    assert "name says uint8, but --dtype u8 means uint64" in refusal("x.u8 --dtype u8")


@pytest.mark.parametrize(
    ("folder", "arguments", "expected", "note"),
    [
        ("arrays", "da.u32 g.fa --dtype uint32", (324, 4, 82), "--dtype is ignored"),
        ("texts", "files.txt", (84, 3, 28), ""),
        ("texts", "files.txt --document bytes", (84, 3, 28), "took the files that it lists"),
        ("texts", "lines.txt --separator newline", (74, 3, 31), ""),
        ("texts", "corpus.bin --document bytes", (573, 1, 261), ""),
        ("texts", "drafts --document bytes", (270, 3, 91), ""),
        ("texts", "text.txt", (241, 1, 33), "in upper case"),
        ("texts", "text.txt --document bytes", (241, 1, 44), ""),
        ("folders", "bins", (324, 4, 82), "'tooShort.fa'"),
    ],
)
def test_collections(folder, arguments, expected, note, inside):
    inside(folder)
    dataset = last(arguments)
    assert n_d_r(dataset) == expected
    assert note in " ".join(dataset.info["notes"])


@pytest.mark.parametrize("source", ["drafts", "text.txt"])
def test_texts_that_pass_for_sequences(source, inside):
    inside("texts")
    assert "--document bytes" in last(source).info["notes"][-1]


def test_a_folder_of_archives(inside):
    inside("folders")
    assert refusal("batches").startswith(refusal("batches/b1.tar.xz"))


@pytest.mark.parametrize(
    ("file", "species"), [("no-break-space.tsv", [0, 1, 0, 2]), ("title-row.tsv", [0, 1, 0, 1])]
)
def test_labels_in_lists(file, species, inside):
    inside("folders")
    assert last(file).content.document_tag("species").tolist() == species


FILES = {
    "a.fa": ">a\nAC-T\n>b\nACGT\n>c\nAGGT\n",
    "ragged.aln": "CLUSTAL\n\na ACGT\nb ACG\n",
    "mixed/a.fa": ">x\nAC\n>y\nG\n",
    "mixed/README": "Some words.",
    "genomes/a.fa": ">x\nAC\n>y\nG\n",
    "genomes/b.fa": ">z\nAC\n",
    "prose": "Some words.\n",
    "quote": "> Said\nwords, words\n",
    "numbers": "1 2\n3 4\n",
    "ab.nwk": "(a,b);",
    "abc.nwk": "(a,b,c);",
    "abc.nex": "#NEXUS\nbegin trees; tree t = (a,b,c); end;",
    "two.csv": "name,host,place\na,x,p\nb,y,p\nc,x,q\n",
    "rivals.csv": "p,q,species\na,b,x\nb,c,y\nc,a,z\n",
    "a.vcf": "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ts\n"
    "z\t1\t.\tA\tGG\t.\t.\t.\tGT\t0|1\n",
    "dump.xml": "<mediawiki><ns>0</ns><revision><text>abc</text></revision></mediawiki>",
}
VCF = "a.vcf --reference genomes/b.fa"
# A command that is refused, the advice in the refusal, the command that follows it, and n and d.
ADVICE = [
    ("prose", "--document bytes", "prose --document bytes", (13, 1)),
    ("quote", "--document bytes", "quote --document bytes", (21, 1)),
    ("numbers", "--document bytes", "numbers --document bytes", (9, 1)),
    ("corpus.bin", "--document bytes", "corpus.bin --document bytes", (573, 1)),
    ("batches", "--document bytes", "batches --document bytes", (20482, 2)),
    ("text.sa", "--dtype with the type of its values", "text.sa --dtype uint40", (320, None)),
    ("corpus.bin", "--dtype with it (uint8,", "corpus.bin --dtype uint8", (572, None)),
    ("text.sa --dtype float", "uint40", "text.sa --dtype uint40", (320, None)),
    ("da.sdsl", "--dtype with the type", "da.sdsl --dtype uint32", (1000, None)),
    ("x.u8 --dtype u8", "leave out --dtype", "x.u8", (1000, None)),
    ("x.u8 --array da", "drop --array", "x.u8", (1000, None)),
    ("mixed", "--document record", "mixed --document record", (5, 2)),
    ("mixed", "--document file", "mixed --document file", (4, 1)),
    ("mixed", "--document bytes", "mixed --document bytes", (24, 2)),
    ("dump.xml --document file", "leave out --document file", "dump.xml", (4, 1)),
    (
        "prose --separator 32 --document file",
        "leave out --document file",
        "prose --separator 32",
        (13, 2),
    ),
    ("toy --separator nul", "--separator; leave that out", "toy", (45, 5)),
    ("ragged.aln", "--unaligned", "ragged.aln --unaligned", (9, 2)),
    (
        "drafts --document bytes --aligned",
        "leave out --aligned",
        "drafts --document bytes",
        (270, 3),
    ),
    ("a.fa toy --together --aligned", "leave out --aligned", "a.fa toy --together", (59, 8)),
    ("a.fa --max-size 9", "raise --max-size", "a.fa --max-size 99", (14, 3)),
    ("unary --max-size 19999", "raise --max-size", "unary --max-size 20000", (20002, 2)),
    ("a.vcf", "give --reference", VCF, (7, 2)),
    (f"{VCF} --haplotype 3", "lower --haplotype", f"{VCF} --haplotype 2", (4, 1)),
    ("abc.nwk", "give it with --tree", "a.fa --tree abc.nwk --array phylo", (14, 3)),
    ("abc.nex", "give it with --tree", "a.fa --tree abc.nex --array phylo", (14, 3)),
    ("a.fa --array phylo", "--tree infer", "a.fa --array phylo --tree infer", (14, 3)),
    ("a.fa --order tree", "give --tree", "a.fa --order tree --tree abc.nwk", (14, 3)),
    ("a.fa --unaligned --tree infer", "--tree FILE", "a.fa --unaligned --tree abc.nwk", (14, 3)),
    ("a.fa --tree ab.nwk", "--unmatched drop", "a.fa --tree ab.nwk --unmatched drop", (9, 2)),
    ("a.fa --tree ab.nwk", "--unmatched keep", "a.fa --tree ab.nwk --unmatched keep", (14, 3)),
    ("genomes --tree ab.nwk", "--document file", "genomes --tree ab.nwk --document file", (7, 2)),
    (
        "genomes --array species",
        "--label-by-file",
        "genomes --array species --label-by-file",
        (8, 3),
    ),
    ("a.fa --array species", "--label-regex", "a.fa --array species --label-regex .", (14, 3)),
    (
        "a.fa --labels two.csv",
        "--label-column",
        "a.fa --labels two.csv --label-column host",
        (14, 3),
    ),
    (
        "a.fa --label-column host",
        "--labels FILE",
        "a.fa --label-column host --labels two.csv",
        (14, 3),
    ),
    ("a.fa --name-column p", "--labels FILE", "a.fa --name-column p --labels rivals.csv", (14, 3)),
    (
        "a.fa --labels rivals.csv",
        "--name-column",
        "a.fa --labels rivals.csv --name-column q",
        (14, 3),
    ),
    ("a.fa --docs 4", "--docs between 1 and 3", "a.fa --docs 3", (14, 3)),
    ("unary --strands both --docs 1", "even numbers", "unary --strands both --docs 2", (20002, 2)),
    ("rev --strands both", "leave out --strands both", "rev", (84, 3)),
    ("toy --together", "give two or more", "toy a.fa --together", (59, 8)),
]


@pytest.fixture(scope="module")
def workplace(tmp_path_factory):
    folder = tmp_path_factory.mktemp("advice")
    for cases in CASES.iterdir():
        shutil.copytree(cases, folder, dirs_exist_ok=True)
    for name, content in FILES.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(content)
    return folder


@pytest.mark.parametrize(("refused", "advice", "advised", "expected"), ADVICE)
def test_advice_leads_to_the_right_result(
    refused, advice, advised, expected, workplace, monkeypatch
):
    monkeypatch.chdir(workplace)
    assert advice in refusal(refused)
    dataset = last(advised)
    assert (dataset.n, dataset.info["d"]) == expected


@pytest.mark.parametrize(
    "arguments", ["f/s9.fa", "f", "list", "toy --tree f/s9.fa", "--suite f/suite.toml"]
)
def test_a_broken_link_is_called_so(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("f").mkdir()
    Path("f/s9.fa").symlink_to("gone.fa")
    Path("f/suite.toml").write_text('[[dataset]]\nsource = "s9.fa"')
    Path("list").write_text("f/s9.fa\n")
    assert "'s9.fa' is a broken link to 'gone.fa'" in refusal(arguments)


def test_the_first_documents(inside):
    inside("texts")
    for order in "input", "random":
        plan = planned(f"rev --docs 1,2 --subsets first --order {order} --seed 3")
        names = [sorted(dataset.content.names) for dataset in plan.datasets.values()]
        assert names == [["r0.txt"], ["r0.txt", "r1.txt"]]
    assert len({last(f"rev --docs 1 --seed {seed}").content.names for seed in range(6)}) > 1


def test_a_list_in_a_spec_is_the_suites_sweep(tmp_path):
    suite = tmp_path / "s.toml"
    suite.write_text(
        '[[dataset]]\nsource = "periodic:period=9,seed=2"\nsweep = { copies = [4, 16] }'
    )
    listed, swept = planned("periodic:period=9,copies=4,16,seed=2"), planned(f"--suite {suite}")
    assert listed.sweeps == swept.sweeps
    assert [d.info for d in listed.datasets.values()] == [d.info for d in swept.datasets.values()]
    assert [dataset.n for dataset in listed.datasets.values()] == [40, 160]
    assert [*planned("periodic:mutations=0,0.1").datasets] == [
        "periodic[mutations=0.0]",
        "periodic[mutations=0.1]",
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("periodic:copies=4,x", "copies must be an integer from 1, not 'x'"),
        ("periodic:copies=1,000", "not '000'"),
        ("periodic:copies=4,1e12", "--max-size"),
        ("periodic:documents=2,3", "does not divide"),
        ("periodic:copies=2,4,period=3,5", "copies and period have lists"),
        ("periodic:copies=2,4 --docs 2", "a sweep varies one thing"),
        ("periodic:seed=" + ",".join(map(str, range(1001))), "at most 1,000"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_list_is_refused_before_anything_is_generated(arguments, message, monkeypatch):
    monkeypatch.delattr("tagbench.datasets.loading.generate")
    assert message in refusal(arguments)
