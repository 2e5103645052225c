"""Match documents to entries: the names that a tree's leaves or a table's rows have.

Stages go from strict to loose. A loose match counts only if it is the only one on both sides.
Documents and entries that a stage finds ambiguous take no part in looser ones.
"""

import difflib
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from tagbench.datasets.annotations import renamings as forms
from tagbench.datasets.errors import count, quoted, some
from tagbench.datasets.formats.folders import stem

_MASKED = "but for special characters"
_CUT = "by the first ten letters"
_COMPARED = 2000  # spare entries, for each document that a message shows

_Forms = Callable[[str], list[str]]
_Index = dict[str, list[tuple[str, str]]]  # by key, each name with the form that has the key


class _Stage(NamedTuple):
    key: Callable[[str], str]
    sides: tuple[tuple[_Forms, _Forms], ...]  # forms of a document, and of an entry, to compare
    note: str = ""  # a stage with none is strict
    is_shared: bool = False  # documents that have the same form may share its entry
    is_lossy: bool = False  # names that were matched already still make a match ambiguous


def _stages(files: set[str]) -> list[_Stage]:
    """The strict stages, then the loose ones."""
    whole, word, either = forms.whole, forms.first_word, forms.whole_or_first_word
    plain = partial(forms.without_extension, files=files)
    tails = partial(forms.without_folders, files=files, stems=set(map(stem, files)))
    groups = {"path": forms.path, "haplotype": forms.haplotype, "sample": forms.sample}

    def lossy(note: str, *sides: tuple[_Forms, _Forms]) -> _Stage:
        return _Stage(forms.blurred, sides, note, is_lossy=True)

    return [
        _Stage(str, ((whole, whole),), is_shared=True),
        _Stage(str, ((lambda name: [forms.underscored(name)], whole),)),
        _Stage(forms.underscored, ((whole, whole),)),
        _Stage(forms.underscored, ((word, whole),), is_shared=True),
        _Stage(forms.caseless, ((whole, whole),)),
        _Stage(forms.caseless, ((word, whole),), is_shared=True),
        _Stage(forms.underscored, ((either, whole),), "but for _R_ or a line end"),
        *(
            _Stage(key, ((form, whole),), _MASKED)
            for key in (forms.masked, forms.blurred)
            for form in (whole, word)
        ),
        *(
            _Stage(key, ((form, entry),), f"by {group}", is_shared=True)
            for key, entry in ((forms.underscored, whole), (forms.blurred, plain))
            for group, form in groups.items()
        ),
        lossy("by a first word", (whole, word)),
        lossy("but for a version", (forms.unversioned, whole), (either, forms.unversioned)),
        lossy("by file name", (tails, plain), (plain, tails), (word, tails)),
        lossy("by path, haplotype or sample", (either, forms.wholes)),
        lossy("by accession", (forms.accession, whole), (either, forms.accession)),
        lossy(_CUT, (forms.cut, whole), (whole, forms.cut)),
    ]


@dataclass(frozen=True)
class Matches:
    documents: Sequence[str]
    entries: Sequence[str]
    places: list[list[int]]  # in `entries`, for each document; several only if they are alike
    loose: dict[str, list[tuple[str, str]]]  # by what was overlooked, documents with their entries

    def spare(self) -> list[str]:
        used = {place for places in self.places for place in places}
        return [entry for place, entry in enumerate(self.entries) if place not in used]

    def notes(self, noun: str, plural: str) -> list[str]:
        notes = [
            f"matched {count(len(pairs), 'name')} {how} ({_beside(pairs)})"
            for how, pairs in self.loose.items()
        ]
        if spare := self.spare():
            notes.append(
                f"dropped {count(len(spare), noun, plural)} with no document ({some(spare)})"
            )
        return notes

    def hint(self, plural: str) -> str:
        """The first documents with no match, beside the spare entries that are most like them."""
        missed = [name for name, at in zip(self.documents, self.places, strict=True) if not at]
        spare = list(dict.fromkeys(filter(None, self.spare())))
        if not (missed and spare):
            return ""
        # Names are cut since the comparison is quadratic.
        by_key = {forms.caseless(entry)[:100]: entry for entry in spare}
        keys, near = sorted(by_key), []
        for name in missed[:3]:
            for form in forms.whole_or_first_word(name):
                at = bisect(keys, key := forms.caseless(form)[:100])
                around = keys[max(0, at - _COMPARED // 2) :][:_COMPARED]
                if close := difflib.get_close_matches(key, around, 2, 0.5):
                    entries = " or ".join(quoted(by_key[k]) for k in close)
                    near.append(f"{entries} for {quoted(name)}")
                    break
        if near:
            return f"the nearest spare {plural} are {', '.join(near)}"
        return f"the spare {plural} are {some(spare)}"


def _beside(pairs: list[tuple[str, str]]) -> str:
    shown = [f"{quoted(name)} to {quoted(entry)}" for name, entry in pairs[:3]]
    return ", ".join(shown + ["..."] * (len(pairs) > 3))


class Matcher:
    """The documents' names, to be matched against one list of entries or many."""

    def __init__(self, documents: Sequence[str], files: Iterable[str] = ()) -> None:
        self.documents = documents
        self._names = list(dict.fromkeys(documents))
        self._stages = _stages({file.rpartition("/")[2] for file in files})
        self._index = cache(partial(_index, self._names))

    def match(self, entries: Sequence[str], strictly: bool = False) -> Matches:
        places = defaultdict(list)
        for place, entry in enumerate(entries):
            places[entry].append(place)
        found: dict[str, list[str]] = {}  # no entry for a document that is ambiguous
        taken: set[str] = set()
        stages: dict[str, _Stage] = {}  # that settled each document
        claims: set[tuple[str, str]] = set()
        index = cache(partial(_index, places))
        for stage in self._stages:
            if len(found) == len(self._names) or (strictly and stage.note):
                break
            pairs = _pairs(stage, self._index, index)
            if stage.note == _CUT:
                pairs = _really_cut(pairs, found)
            elif stage.note == _MASKED:  # `P1#2` is not the sample `P1_2`, if there is one
                samples = {sample for name in self._names for sample in forms.sample(name)}
                pairs = [pair for pair in pairs if pair[2] not in samples]
            settled = _settle(stage, pairs, found, taken)
            found |= settled
            stages |= dict.fromkeys(settled, stage)
            taken |= {entry for name, _, entry in pairs if name in settled}
            claims |= {(name, entry) for name, _, entry in pairs if stage.note}
        # Nor is a match the only one if its entry fits, more loosely, a document that got none.
        contested = {entry for name, entry in claims if not found.get(name)}
        for name, stage in stages.items():
            if stage.note and not stage.is_shared and contested.intersection(found[name]):
                found[name] = []
        loose = _overlooked(found, stages)
        at = {name: sorted(p for e in alike for p in places[e]) for name, alike in found.items()}
        return Matches(self.documents, entries, [at.get(n, []) for n in self.documents], loose)


def _index(
    names: Iterable[str], key_of: Callable[[str], str], forms_of: _Forms, is_loose: bool
) -> _Index:
    index: _Index = {}
    for name in names:
        for form in forms_of(forms.restored(name) if is_loose else name):
            if key := key_of(form):
                index.setdefault(key, []).append((name, form))
    return index


def _pairs(
    stage: _Stage, documents: Callable[..., _Index], entries: Callable[..., _Index]
) -> list[tuple[str, str, str]]:
    """Each document, in some form, with each entry that has the same key."""
    return [
        (name, form, entry)
        for ours, theirs in stage.sides
        if (index := documents(stage.key, ours, bool(stage.note)))
        for key, others in entries(stage.key, theirs, bool(stage.note)).items()
        for name, form in index.get(key, ())
        for entry, other in others
        if form == other or forms.are_compatible(form, other)
    ]


def _settle(
    stage: _Stage, pairs: list[tuple[str, str, str]], found: dict[str, list[str]], taken: set[str]
) -> dict[str, list[str]]:
    """The entries of each document that is new in `pairs`, or none if it is ambiguous."""
    # A sample may be a document and have parts as well.
    reuses = stage.is_shared and stage.note and stage.key is forms.underscored
    owners: dict[str, set[str]] = defaultdict(set)
    choices: dict[str, dict[str, None]] = defaultdict(dict)
    for name, form, entry in pairs:
        if stage.is_lossy or (name not in found and (reuses or entry not in taken)):
            owners[entry].add(forms.underscored(form if stage.is_shared else name))
            choices[name][entry] = None
    return {
        name: list(entries)
        if len(set(map(forms.underscored, entries))) == 1
        and all(len(owners[e]) == 1 and (reuses or e not in taken) for e in entries)
        else []
        for name, entries in choices.items()
        if name not in found
    }


def _overlooked(
    found: dict[str, list[str]], stages: dict[str, _Stage]
) -> dict[str, list[tuple[str, str]]]:
    pairs = [(name, entries[0]) for name, entries in found.items() if entries]
    owners = Counter(entry for name, entry in pairs if not stages[name].note)
    loose: dict[str, list[tuple[str, str]]] = {}
    for name, entry in pairs:
        if how := stages[name].note or "by a first word that they share" * (owners[entry] > 1):
            loose.setdefault(how, []).append((name, entry))
    return loose


def _really_cut(
    pairs: list[tuple[str, str, str]], found: dict[str, list[str]]
) -> list[tuple[str, str, str]]:
    """A tool cuts all names or none. And beside `sequence_2`, `sequence_1` is no `sequence_10`."""
    width = forms.PHYLIP_WIDTH
    intact = [min(name, entries[0], key=len) for name, entries in found.items() if entries]
    if any(len(name) > width for name in intact):
        return []
    if not any(name[width - 1 :].isdigit() for name in intact):
        return pairs
    return [p for p in pairs if not max(p[0], p[2], key=len)[width - 1 : width + 1].isdigit()]
