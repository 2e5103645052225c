"""Matches documents to entries: the names of a tree's leaves or of a table's rows.

One loop applies a list of rules, from strict to loose. A rule turns the names on both sides into
keys, and pairs the names whose keys are equal. The first rule that pairs a document decides it:
the document gets its entry if the pair is the only one on both sides, and otherwise gets none.
"""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from tagbench.datasets.annotations import name_forms as forms
from tagbench.datasets.errors import count_of, quoted, quoted_few
from tagbench.datasets.formats.file_names import stem
from tagbench.messages.suggestions import nearest_names

_MAX_COMPARED = 2000  # unused entries, for each document that a message shows

_Forms = Callable[[str], list[str]]
_KeyIndex = dict[str, list[tuple[str, str]]]  # by key, each name with the form that has the key
_Decided = dict[str, list[str]]  # each document's entries; none if it is ambiguous


class _NamePair(NamedTuple):
    document: str
    form: str  # of the document's name, such as its first word
    entry: str


class _MatchRule(NamedTuple):
    key: Callable[[str], str]
    sides: list[tuple[_Forms, _Forms]]  # the forms of a document and of an entry to compare
    note: str = ""  # how a loose rule matches; a strict rule needs no note
    shares_entry: bool = False  # documents that have the same form may have the same entry
    reuses_entry: bool = False  # even an entry that an earlier rule gave out
    counts_decided: bool = False  # names that are decided already still make a pair ambiguous
    screen: Callable[[list[_NamePair], _Decided], list[_NamePair]] = lambda pairs, _: pairs


def _rules(documents: Iterable[str], files: set[str]) -> list[_MatchRule]:
    whole, word, either = forms.whole, forms.first_word, forms.whole_or_first_word
    bare = partial(forms.without_extension, files=files)
    tails = partial(forms.without_folders, files=files, stems=set(map(stem, files)))
    groups = {"by path": forms.path, "by haplotype": forms.haplotype, "by sample": forms.sample}
    samples = {sample for name in documents for sample in forms.sample(name)}
    blurred = partial(_MatchRule, forms.blurred, counts_decided=True)

    def not_samples(pairs: list[_NamePair], _: _Decided) -> list[_NamePair]:
        """`P1#2` is not a masked `P1_2` if that is another document's sample."""
        return [pair for pair in pairs if pair.entry not in samples]

    return [
        _MatchRule(str, [(whole, whole)], shares_entry=True),
        _MatchRule(str, [(lambda name: [forms.underscored(name)], whole)]),
        _MatchRule(forms.underscored, [(whole, whole)]),
        _MatchRule(forms.underscored, [(word, whole)], shares_entry=True),
        _MatchRule(forms.caseless, [(whole, whole)]),
        _MatchRule(forms.caseless, [(word, whole)], shares_entry=True),
        _MatchRule(forms.underscored, [(either, whole)], "by ignoring _R_ or a line end"),
        *(
            _MatchRule(key, [(form, whole)], "by ignoring special characters", screen=not_samples)
            for key in (forms.masked, forms.blurred)
            for form in (whole, word)
        ),
        *(  # a sample may be a document itself and have parts as well
            _MatchRule(forms.underscored, [(form, whole)], note, True, reuses_entry=True)
            for note, form in groups.items()
        ),
        *(
            _MatchRule(forms.blurred, [(form, bare)], note, shares_entry=True)
            for note, form in groups.items()
        ),
        blurred([(whole, word)], "by a first word"),
        blurred([(forms.unversioned, whole), (either, forms.unversioned)], "by ignoring a version"),
        blurred([(tails, bare), (bare, tails), (word, tails)], "by file name"),
        blurred([(either, forms.groups)], "by path, haplotype or sample"),
        blurred([(forms.accession, whole), (either, forms.accession)], "by accession"),
        blurred(
            [(forms.truncated, whole), (whole, forms.truncated)],
            "by the first ten letters",
            screen=_plausibly_truncated,
        ),
    ]


def _plausibly_truncated(pairs: list[_NamePair], decided: _Decided) -> list[_NamePair]:
    """A tool truncates all names or none. Beside `sequence_2`, `sequence_1` is no `sequence_10`."""
    width = forms.PHYLIP_WIDTH
    intact = [min(name, entries[0], key=len) for name, entries in decided.items() if entries]
    if any(len(name) > width for name in intact):
        return []
    if not any(name[width - 1 :].isdigit() for name in intact):
        return pairs
    return [
        p for p in pairs if not max(p.document, p.entry, key=len)[width - 1 : width + 1].isdigit()
    ]


@dataclass(frozen=True)
class NameMatches:
    documents: Sequence[str]
    entries: Sequence[str]
    places: list[list[int]]  # in `entries`, for each document; several only if they are alike
    loose: dict[str, list[tuple[str, str]]]  # the loosely matched pairs, by how they matched

    def unused(self) -> list[str]:
        used = {place for places in self.places for place in places}
        return [entry for place, entry in enumerate(self.entries) if place not in used]

    def notes(self, noun: str, plural: str, expect_unused: bool = False) -> list[str]:
        """Notes on loose matches and unused entries. `noun` says what an entry is."""
        notes = []
        for how, pairs in self.loose.items():
            shown = ", ".join(f"{quoted(name)} to {quoted(entry)}" for name, entry in pairs[:3])
            more = ", ..." if len(pairs) > 3 else ""
            notes.append(f"matched {count_of(len(pairs), 'name')} {how} ({shown}{more})")
        if not expect_unused and (unused := self.unused()):
            number = count_of(len(unused), noun, plural)
            notes.append(f"dropped {number} with no document ({quoted_few(unused)})")
        return notes

    def hint(self, plural: str) -> str:
        unmatched = [name for name, at in zip(self.documents, self.places, strict=True) if not at]
        return suggest_entries(unmatched, self.unused(), plural)


class NameMatcher:
    """The documents' names, to be matched against one list of entries or many.

    `files` are the names of the input's files, since entries may be named after them.
    """

    def __init__(self, documents: Sequence[str], files: Iterable[str] = ()) -> None:
        self.documents = documents
        self._names = list(dict.fromkeys(documents))
        self._rules = _rules(self._names, {file.rpartition("/")[2] for file in files})
        self._index = cache(partial(_index, self._names))

    def match(self, entries: Sequence[str], strict_only: bool = False) -> NameMatches:
        places = defaultdict(list)
        for place, entry in enumerate(entries):
            places[entry].append(place)
        decided, rules = self._apply_rules(list(places), strict_only)
        at = {name: sorted(p for e in alike for p in places[e]) for name, alike in decided.items()}
        by_document = [at.get(name, []) for name in self.documents]
        return NameMatches(self.documents, entries, by_document, _loose_pairs(decided, rules))

    def _apply_rules(
        self, entries: list[str], strict_only: bool
    ) -> tuple[_Decided, dict[str, _MatchRule]]:
        """Each document's entries, and the rule that decided it."""
        decided: _Decided = {}
        rules: dict[str, _MatchRule] = {}
        taken: set[str] = set()
        loose_pairs: list[_NamePair] = []
        entry_index = cache(partial(_index, entries))
        for rule in self._rules:
            if len(decided) == len(self._names) or (strict_only and rule.note):
                break
            pairs = rule.screen(_pairs(rule, self._index, entry_index), decided)
            new = _decide(rule, pairs, decided, taken)
            decided |= new
            rules |= dict.fromkeys(new, rule)
            taken |= {pair.entry for pair in pairs if pair.document in new}
            if rule.note:
                loose_pairs += pairs
        # A loose match is also ambiguous if its entry fits a document that ended with none.
        contested = {pair.entry for pair in loose_pairs if not decided.get(pair.document)}
        for name, rule in rules.items():
            if rule.note and not rule.shares_entry and contested.intersection(decided[name]):
                decided[name] = []
        return decided, rules


def _index(
    names: Iterable[str], key_of: Callable[[str], str], forms_of: _Forms, is_loose: bool
) -> _KeyIndex:
    index: _KeyIndex = {}
    for name in names:
        for form in forms_of(forms.without_marks(name) if is_loose else name):
            if key := key_of(form):
                index.setdefault(key, []).append((name, form))
    return index


def _pairs(
    rule: _MatchRule, documents: Callable[..., _KeyIndex], entries: Callable[..., _KeyIndex]
) -> list[_NamePair]:
    """Each document, in some form, with each entry that has the same key."""
    return [
        _NamePair(name, form, entry)
        for ours, theirs in rule.sides
        if (index := documents(rule.key, ours, bool(rule.note)))
        for key, others in entries(rule.key, theirs, bool(rule.note)).items()
        for name, form in index.get(key, ())
        for entry, other in others
        if form == other or forms.are_compatible(form, other)
    ]


def _decide(
    rule: _MatchRule, pairs: list[_NamePair], decided: _Decided, taken: set[str]
) -> _Decided:
    """The entries of each document in `pairs` that no earlier rule decided."""
    unavailable = set() if rule.reuses_entry else taken
    claimants: dict[str, set[str]] = defaultdict(set)
    choices: dict[str, dict[str, None]] = defaultdict(dict)
    for name, form, entry in pairs:
        if rule.counts_decided or (name not in decided and entry not in unavailable):
            claimants[entry].add(forms.underscored(form if rule.shares_entry else name))
            choices[name][entry] = None

    def is_unique(entries: dict[str, None]) -> bool:
        are_alike = len(set(map(forms.underscored, entries))) == 1
        return are_alike and all(len(claimants[e]) == 1 and e not in unavailable for e in entries)

    return {
        name: list(entries) if is_unique(entries) else []
        for name, entries in choices.items()
        if name not in decided
    }


def _loose_pairs(
    decided: _Decided, rules: dict[str, _MatchRule]
) -> dict[str, list[tuple[str, str]]]:
    pairs = [(name, entries[0]) for name, entries in decided.items() if entries]
    strict_uses = Counter(entry for name, entry in pairs if not rules[name].note)
    loose = defaultdict(list)
    for name, entry in pairs:
        if rules[name].note or strict_uses[entry] > 1:
            loose[rules[name].note or "by a first word that they share"].append((name, entry))
    return loose


def suggest_entries(unmatched: Sequence[str], unused: Iterable[str], plural: str) -> str:
    """Show the first unmatched documents beside the unused entries that are most like them."""
    spare = list(dict.fromkeys(filter(None, unused)))
    if not (unmatched and spare):
        return ""
    # Comparing is slow, so it is limited to the start of a name and to its neighbours when sorted.
    by_key = {forms.caseless(entry)[:100]: entry for entry in spare}
    keys, near = sorted(by_key), []
    for name in unmatched[:3]:
        for form in forms.whole_or_first_word(name):
            at = bisect(keys, key := forms.caseless(form)[:100])
            around = keys[max(0, at - _MAX_COMPARED // 2) :][:_MAX_COMPARED]
            if close := nearest_names(key, around, most=2, cutoff=0.5):
                near.append(f"{' or '.join(quoted(by_key[k]) for k in close)} for {quoted(name)}")
                break
    if near:
        return f"the nearest spare {plural} are {', '.join(near)}"
    return f"the spare {plural} are {quoted_few(spare)}"
