"""Whether the files of a folder or a list are sequences or texts, and which are skipped."""

from collections import defaultdict
from pathlib import Path
from typing import Literal, NamedTuple

from tagbench.datasets.errors import InputError, count_of, quoted_few
from tagbench.datasets.formats.detection import sequence_format
from tagbench.datasets.formats.file_names import is_sequence_name
from tagbench.datasets.formats.opening.files import InputFile, is_blank
from tagbench.datasets.formats.opening.unsupported import (
    LFS_POINTER,
    explain_archive,
    explain_unsupported_sequences,
)
from tagbench.datasets.options import Options

Files = list[tuple[str, Path]]  # each with the name under which its checksum is kept
_Kind = Literal["records", "lines", "VCF", "empty", "unsupported", "archive", "text"]


class Chosen(NamedTuple):
    """The files to read records from. If there are none, all files are texts."""

    files: Files
    notes: list[str]


def choose_in_folder(name: str, files: Files, options: Options) -> Chosen:
    by_kind = _by_kind(files, options)
    if by_kind["VCF"] and options.reference:
        raise InputError(
            f"{by_kind['VCF'][0][1]}: a VCF is not read from a folder; name it as a SOURCE"
        )
    # Any file of one word looks like a bare sequence, so those count only if asked for.
    chosen = by_kind["records"] or (by_kind["lines"] if options.document else [])
    if not chosen:
        return _texts(files, by_kind, options)
    passed = {*chosen, *by_kind["empty"]}
    others = [file for file, path in files if (file, path) not in passed]
    if others and not options.document:
        raise InputError(
            f"{name}: the folder mixes sequence files ({quoted_few([f for f, _ in chosen])}) with "
            f"others ({quoted_few(others)}); name one file, give --document record or --document "
            "file to skip the others, or --document bytes to take all as they are"
        )
    notes = _skipped([file for file, _ in by_kind["empty"]], "with no content")
    return Chosen(chosen, notes + _skipped(others, "with no sequences that tagbench reads"))


def choose_in_list(files: Files, options: Options) -> Chosen:
    """A listed file was asked for by name, so only an empty one is skipped."""
    by_kind = _by_kind(files, options)
    empty = set(by_kind["empty"])
    chosen = [file for file in files if file not in empty]
    has_texts = len(by_kind["lines"]) < len(chosen) and not options.document
    if not chosen or (has_texts and not (by_kind["records"] or by_kind["VCF"])):
        return _texts(files, by_kind, options)
    return Chosen(chosen, _skipped([file for file, _ in by_kind["empty"]], "with no content"))


def _texts(files: Files, by_kind: dict[_Kind, Files], options: Options) -> Chosen:
    """Take the files for texts, unless they are plainly data that must be converted or unpacked."""
    # A version of a program may well hold an archive among its sources.
    archives = by_kind["archive"] if 2 * len(by_kind["archive"]) >= len(files) else []
    for _, path in by_kind["unsupported"] + archives:
        head = InputFile(path, options.max_size).head
        cause = explain_unsupported_sequences(path, head) or explain_archive(path, head)
        raise InputError(f"{path}: {cause}, or give --document bytes")
    for _, path in by_kind["empty"]:
        if is_sequence_name(path.name):
            raise InputError(f"{path}: the file is empty; check the step that wrote it")
    return Chosen([], [])


def _by_kind(files: Files, options: Options) -> dict[_Kind, Files]:
    found: dict[_Kind, Files] = defaultdict(list)
    for file, path in files:
        found[_kind(path, InputFile(path, options.max_size).head)].append((file, path))
    return found


def _kind(path: Path, head: bytes) -> _Kind:
    if is_blank(head):
        return "empty"
    # Content decides, but a failed download with a sequence file's name must be reported.
    if head.startswith(LFS_POINTER) or is_sequence_name(path.name):
        return "records"
    match sequence_format(head):
        case "lines" | "VCF" as kind:
            return kind
        case str():
            return "records"
    if explain_unsupported_sequences(path, head):
        return "unsupported"
    return "archive" if explain_archive(path, head) else "text"


def _skipped(files: list[str], why: str) -> list[str]:
    return [f"skipped {count_of(len(files), 'file')} {why} ({quoted_few(files)})"] if files else []
