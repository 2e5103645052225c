"""A results folder while a run writes to it: one run at a time, and nothing destroyed."""

import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from tagbench.datasets import InputError
from tagbench.store.files import move_to_earlier
from tagbench.store.report_files import replace_report
from tagbench.store.results import QUERIES, RESULTS, Row, load_info

_WRITTEN_BY_A_RUN = (
    *("results.csv", "run.json"),
    *("tables", "plots", "report.html", "claims.csv", "claims.md"),
)


class ResultsFolder:
    """A results folder, and the places under `.tagbench/` where a run keeps its own files."""

    def __init__(self, path: Path) -> None:
        self.path = path
        private = path.resolve() / ".tagbench"
        self.finished = private / "finished"  # the results of finished stages, for resuming
        self.unfinished = private / "unfinished"  # large files that outlast a stopped run
        self.user_records = self.unfinished / "users"  # the finished stages of users' code
        self.scratch = private / "scratch" / uuid.uuid4().hex[:12]

    def open_cache(self, keep_user_records: bool) -> None:
        """Make the folders for resuming."""
        if not keep_user_records:
            shutil.rmtree(self.user_records, ignore_errors=True)
        for folder in self.finished, self.unfinished, self.user_records:
            folder.mkdir(exist_ok=True)

    def clear_unfinished(self) -> None:
        """Remove all that serves only to resume an interrupted run."""
        shutil.rmtree(self.unfinished, ignore_errors=True)

    def set_aside_other_results(self, rows: Iterable[Row], queries: Iterable[Row]) -> Path | None:
        """Move the folder's results to `earlier/` if any figure of theirs is not in these rows.

        So a file that the user edited is kept too. Gives the new place, or None if nothing moved.
        """
        if not all((self.path / name).exists() for name in (RESULTS.name, "run.json")):
            return None
        files = {QUERIES: queries} if QUERIES.is_ours(self.path) else {}
        files[RESULTS] = rows
        if not any(file.would_lose_figures(self.path, new) for file, new in files.items()):
            return None
        # run.json stays, and marks the folder as a run's.
        target = move_to_earlier(self.path, [file.name for file in files], copies=["run.json"])
        replace_report(self.path, {})  # or an interrupted run would leave it beside other results
        return target


@contextmanager
def locked_folder(path: Path) -> Iterator[ResultsFolder]:
    """The folder, locked against other runs, with a scratch folder that lasts as long."""
    _refuse_users_files(path)
    folder = ResultsFolder(path)
    lock = FileLock(path / ".tagbench" / "lock", timeout=0)
    try:
        (path / ".tagbench").mkdir(parents=True, exist_ok=True)
        lock.acquire()
        shutil.rmtree(folder.scratch.parent, ignore_errors=True)  # left by a killed run
        folder.scratch.mkdir(parents=True)
    except Timeout:
        raise InputError(f"{path}: another run is using it; wait, or pick another --out") from None
    except OSError as error:
        lock.release()
        raise InputError(
            f"{path}: cannot write here ({error.strerror}); pick another --out"
        ) from None
    try:
        yield folder
    finally:
        shutil.rmtree(folder.scratch.parent, ignore_errors=True)
        lock.release()


def _refuse_users_files(path: Path) -> None:
    if (path / "run.json").exists():
        load_info(path)
        return
    for name in _WRITTEN_BY_A_RUN:
        if (path / name).exists():
            raise InputError(
                f"{path / name}: not from a tagbench run, and a run would write there; "
                "move it, or pick another --out"
            )
