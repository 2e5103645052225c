"""Synthetic collections, named by specs such as `periodic:period=100,copies=8`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, fields, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from tagbench.datasets.alignment import Alignment
from tagbench.datasets.array_table import POSITIONAL
from tagbench.datasets.collection_data import CollectionData
from tagbench.datasets.errors import InputError, count_of, quoted
from tagbench.datasets.generators.pangenome import evolve, peak_bytes
from tagbench.datasets.generators.periodic import joined, mutated
from tagbench.datasets.generators.population import simulate
from tagbench.datasets.options import Options, check_memory, check_size
from tagbench.datasets.randomness import RandomStream
from tagbench.datasets.text import Text, TextBuilder
from tagbench.messages.spec_lists import MOST_SPECS, split_settings
from tagbench.messages.suggestions import suggest_name

_ALIGNED = ("da", *POSITIONAL)
_DOCUMENT_COST = 256  # bytes of memory for a document's name and bookkeeping
_MUTATION_COST = 16  # and for a mutation's letter and spans
_MAX_GENOMES = 100_000  # each branch of a pangenome's tree is a step of a Python loop
_RANGES = {  # other parameters count something, from 1
    "seed": (0, math.inf),
    "alphabet": (1, 256),
    "within": (0, 5),
    "between": (0, 5),
    "indels": (0, 1),
    "mutations": (0, 1),
}


@dataclass(frozen=True)
class Generator(ABC):
    """The fields are the parameters, and the docstring is the catalogue's description."""

    tags: ClassVar[tuple[str, ...]] = _ALIGNED

    @abstractmethod
    def shape(self) -> tuple[int, int]:
        """The expected length of a document, and their number."""

    def random_letters(self) -> int:
        """How many letters are drawn at random, and so repeat nothing."""
        return 0

    def held_bytes(self) -> int:
        """About how much memory the letters take while they are made."""
        return 10 * self.shape()[0]

    def parameters(self) -> dict[str, Any]:
        """As run.json records them."""
        return asdict(self)

    @abstractmethod
    def generate(self, max_size: int) -> CollectionData: ...


@dataclass(frozen=True)
class Toy(Generator):
    """The five-row alignment of Gagie's "Tag arrays"."""

    def shape(self) -> tuple[int, int]:
        return 8, 5

    def generate(self, max_size: int) -> CollectionData:
        rows = b"-GATTACAT- AGAT-ACAT- -GAT-ACAT- -GATTAGAT- -GATTAGATA".split()
        cells = np.array([list(row) for row in rows], np.uint8)
        masks = cells != ord("-")
        names = tuple(f"row{i}" for i in range(len(rows)))
        alignment = Alignment.from_masks(masks, len(rows[0]))
        text = Text.from_letters(cells[masks], masks.sum(axis=1))
        return CollectionData("", names, text, alignment=alignment)


@dataclass(frozen=True)
class Periodic(Generator):
    """Copies of one random word, which may be mutated, and joined into fewer documents."""

    period: int = 100
    copies: int = 8
    alphabet: int = 4
    seed: int = 0
    mutations: float = 0
    documents: int = 0  # one for each copy

    def __post_init__(self) -> None:
        if self.documents and self.copies % self.documents:
            raise InputError(
                f"documents={self.documents} does not divide copies={self.copies}; change one"
            )
        if self.mutations and self.alphabet == 1:
            raise InputError("a mutation needs another letter; raise alphabet")

    def shape(self) -> tuple[int, int]:
        d = self.documents or self.copies
        return self.period * self.copies // d, d

    def random_letters(self) -> int:
        return self.period if self.alphabet > 1 else 0

    def held_bytes(self) -> int:
        length, d = self.shape()
        mutations = int(self.mutations * length * d)
        return 10 * length + _MUTATION_COST * mutations + _DOCUMENT_COST * (self.copies - d)

    def parameters(self) -> dict[str, Any]:
        """Without the unused ones, so that sweeps merge with those of results that lack them."""
        unused = [key for key in ("mutations", "documents") if not getattr(self, key)]
        return {key: value for key, value in asdict(self).items() if key not in unused}

    def generate(self, max_size: int) -> CollectionData:
        latin = b"ACGTBDEFHIJKLMNOPQRSUVWXYZ"
        symbols = np.frombuffer(latin if self.alphabet <= 26 else bytes(range(256)), np.uint8)
        stream = RandomStream(self.seed, "generator")
        ranks = stream.below(self.alphabet, self.period)
        copies = _copies(symbols[ranks], self.copies, is_aligned=True)
        if self.mutations:
            text = mutated(symbols[: self.alphabet], ranks, self.copies, self.mutations, stream)
            copies = replace(copies, text=text)
        return joined(copies, self.documents) if 0 < self.documents < self.copies else copies


@dataclass(frozen=True)
class Pangenome(Generator):
    """Genomes evolved down a random tree, with their true alignment, tree and species."""

    tags = (*_ALIGNED, "species", "phylo")

    length: int = 10_000
    species: int = 4
    genomes: int = 4
    within: float = 0.002
    between: float = 0.1
    indels: float = 0.1
    seed: int = 0

    def shape(self) -> tuple[int, int]:
        return self.length, self.species * self.genomes

    def random_letters(self) -> int:
        return self.length

    def held_bytes(self) -> int:
        return peak_bytes(self.length, self.length * self.species * self.genomes)

    def generate(self, max_size: int) -> CollectionData:
        if self.species * self.genomes > _MAX_GENOMES:
            raise InputError(f"it makes at most {_MAX_GENOMES:,} genomes; lower species or genomes")
        parameters = asdict(self)
        stream = RandomStream(parameters.pop("seed"), "generator")
        return evolve(**parameters, stream=stream, max_size=max_size)


@dataclass(frozen=True)
class Population(Generator):
    """Haplotypes of a recombining population with human-like rates, and their true alignment."""

    length: int = 100_000
    haplotypes: int = 20
    seed: int = 0

    def shape(self) -> tuple[int, int]:
        return self.length, self.haplotypes

    def random_letters(self) -> int:
        return self.length

    def held_bytes(self) -> int:
        return 10 * self.length + self.haplotypes * (2000 + self.length // 64)

    def generate(self, max_size: int) -> CollectionData:
        return simulate(self.length, self.haplotypes, RandomStream(self.seed, "generator"))


@dataclass(frozen=True)
class _Word(Generator):
    """A prefix of an infinite word. Two or more copies are an alignment."""

    tags: ClassVar[tuple[str, ...]] = ("da",)

    length: int = 10_000
    copies: int = 1

    @abstractmethod
    def prefix(self) -> bytes:
        """At least `length` letters."""

    def shape(self) -> tuple[int, int]:
        return self.length, self.copies

    def generate(self, max_size: int) -> CollectionData:
        word = np.frombuffer(self.prefix(), np.uint8, self.length)
        return _copies(word, self.copies, is_aligned=self.copies > 1)


class Fibonacci(_Word):
    """A prefix of the Fibonacci word ACAACACA..."""

    def prefix(self) -> bytes:
        shorter, word = b"A", b"AC"
        while len(word) < self.length:
            shorter, word = word, word + shorter
        return word


class ThueMorse(_Word):
    """A prefix of the Thue-Morse word ACCACAAC..."""

    def prefix(self) -> bytes:
        word = b"A"
        while len(word) < self.length:
            word += word.translate(bytes.maketrans(b"AC", b"CA"))
        return word


@dataclass(frozen=True)
class Unary(_Word):
    """Copies of AAA...A: r and d stay constant as n grows."""

    tags = _ALIGNED

    copies: int = 2

    def prefix(self) -> bytes:
        return b"A" * self.length


GENERATORS: dict[str, type[Generator]] = {
    "toy": Toy,
    "periodic": Periodic,
    "pangenome": Pangenome,
    "population": Population,
    "fibonacci": Fibonacci,
    "thue-morse": ThueMorse,
    "unary": Unary,
}


def parse(spec: str, options: Options) -> Generator:
    """The generator that `spec` names, unless its parameters are wrong or ask for too much."""
    with _naming_spec(spec):
        kind, given = _parameters(spec)
        for key, values in given.items():
            if len(values) > 1:
                raise InputError(
                    f"the list in {key} makes several datasets; give one value, or sweep it as a "
                    "SOURCE of its own in `tagbench run`"
                )
        chosen = {"seed": options.seed} if hasattr(kind, "seed") else {}
        generator = kind(**chosen | {key: values[0] for key, values in given.items()})
        length, d = generator.shape()
        check_size("its text", length * d, options.max_size)
        what = f"{count_of(d, 'document')} of {count_of(length, 'letter')}"
        check_memory(generator.held_bytes() + _DOCUMENT_COST * d, what)
    return generator


def split_sweep(spec: str) -> tuple[str, dict[str, list[Any]]]:
    """The spec without the parameter that has a list, if any, and that parameter's values."""
    with _naming_spec(spec):
        sweep = {key: values for key, values in _parameters(spec)[1].items() if len(values) > 1}
        if len(sweep) > 1:
            raise InputError(
                f"a sweep varies one parameter, and {' and '.join(sweep)} have lists; keep one list"
            )
    if not sweep:
        return spec, {}
    name, _, settings = spec.partition(":")
    fixed = [f"{key}={values[0]}" for key, values in split_settings(settings) if key not in sweep]
    return f"{name}:{','.join(fixed)}".rstrip(":"), sweep


def generate(spec: str, options: Options) -> CollectionData:
    generator = parse(spec, options)
    with _naming_spec(spec):
        collection = generator.generate(options.max_size)
    provenance = {"generator": spec.partition(":")[0], "parameters": generator.parameters()}
    return replace(collection, name=spec, provenance=provenance | collection.provenance)


@contextmanager
def _naming_spec(spec: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{spec if len(spec) <= 200 else spec[:200] + '...'}: {error}") from None


def _parameters(spec: str) -> tuple[type[Generator], dict[str, list[Any]]]:
    """The generator, and the values of each parameter that the spec gives."""
    name, _, settings = spec.partition(":")
    types = {field.name: field.type for field in fields(GENERATORS[name])}
    given: dict[str, list[Any]] = {}
    for key, texts in split_settings(settings):
        if key not in types:
            remedy = suggest_name(key, types) if types else "it takes none"
            raise InputError(f"no parameter {quoted(key)}; {remedy}")
        if key in given:
            raise InputError(f"{key} is given twice; keep one")
        if len(texts) > MOST_SPECS:
            raise InputError(f"{key} has {len(texts):,} values; give at most {MOST_SPECS:,}")
        given[key] = [_number(key, text, is_whole=types[key] is int) for text in texts]
    return GENERATORS[name], given


def _number(key: str, text: str, is_whole: bool) -> float:
    least, most = _RANGES.get(key, (1, math.inf))
    try:
        value = int(text) if is_whole and text.isdecimal() else float(text)  # 1e6 is whole, too
    except ValueError:
        value = math.nan
    if not least <= value <= most or (is_whole and value % 1 != 0):
        span = f"from {least}" + (f" to {most}" if most < math.inf else "")
        raise InputError(
            f"{key} must be {'an integer' if is_whole else 'a number'} {span}, not {quoted(text)}"
        )
    return int(value) if is_whole else value


def _copies(word: NDArray[np.uint8], copies: int, is_aligned: bool) -> CollectionData:
    return CollectionData(
        "",
        tuple(f"copy{i}" for i in range(copies)),
        TextBuilder([word]).text().select(np.zeros(copies, np.int64)),
        alignment=Alignment.gapless(copies, len(word)) if is_aligned else None,
    )
