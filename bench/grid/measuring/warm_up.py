"""Runs tagbench's own code on tiny input, only so that its kernels get compiled."""

from contextlib import suppress

import numpy as np

from tagbench import codecs, datasets
from tagbench.arrays import Arrays, measures
from tagbench.arrays.tags import added_tags
from tagbench.codecs.contract.cases import draw
from tagbench.codecs.contract.readers import check_access, check_queries
from tagbench.codecs.contract.user_code import is_built_in
from tagbench.kernels.integers import Ints
from tagbench.queries import answers, patterns, search

# Index-aware codecs take some of their paths only on a text that repeats more than `toy`.
_REPETITIVE = "pangenome:length=100,species=2,genomes=16"


def run_builder(names: set[str]) -> None:
    """Builds, describes and samples the built-in arrays of these names, or all for `default`."""
    toy = datasets.load("toy")
    arrays = Arrays(toy)
    for name in arrays.names():
        if names & {name, "default"} and name not in added_tags():
            collector = answers.AnswerCollector(toy.n, {})
            measures.describe(collector.watch(arrays.chunks(name)), name == "sa")
            collector.answers().random_samples(1, 0)


def run_codec(spec: str, names: set[str], with_queries: bool) -> None:
    """Encodes, decodes and reads with a built-in codec. An index-aware one gets these arrays."""
    codec = codecs.get(spec)
    if not is_built_in(codec):
        return
    if not isinstance(codec, codecs.IndexCodec):
        values = np.tile(draw(20, 8, 0).repeat(2), 4)
        _read(codec, values, None, codec.encode(values), with_queries)
        return
    arrays = Arrays(datasets.load(_REPETITIVE))
    index = codecs.Index(arrays["bwt"], arrays["sa"])
    for name in names & set(arrays.names()) - set(added_tags()) or ["sa"]:
        with suppress(codecs.NotApplicable):
            _read(codec, arrays[name], index, codec.encode(arrays[name], index), with_queries)


def run_searches() -> None:
    """Finds patterns, searches for them in each form of the BWT, and sums up an answer."""
    runs = Arrays(datasets.load(_REPETITIVE)).bwt_runs()
    for form in search.FORMS:
        search.of_runs(runs, form).find(_some_patterns())
    answers.checksums(np.zeros(1, np.int64), np.ones(1, np.int64))


def _some_patterns() -> search.Patterns:
    collection = datasets.load(_REPETITIVE)
    runs = Arrays(collection).bwt_runs()
    (found,) = patterns.find(patterns.Workload((8,)), collection, runs).values()
    return found.patterns


def _read(
    codec: codecs.Codec, values: Ints, index: codecs.Index | None, data: bytes, with_queries: bool
) -> None:
    for _ in codec.decode_stream(memoryview(data)):
        pass
    with suppress(codecs.NotApplicable):  # it has no reader
        check_access(codec, values, index, data)
        if with_queries:
            check_queries(codec, values, index, data)
            if (reader := codec.open(data)) and (own := search.of_reader(reader)):
                own.find(_some_patterns())
