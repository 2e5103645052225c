"""Measures how long tagbench itself takes, as ratios to an earlier commit.

    python tests/benchmarks/run_time.py 1c4b262 --row toy-cell --rounds 5

Both commits are installed without their dependencies, and run on this interpreter's libraries, so
only tagbench differs; add any that only the earlier one needs. They take turns, and both run the
earlier commit's quick suite, except in the row `first-run`. A fresh install has no compiled kernels
and no cache of fonts. Memory is the proportional set size, summed over all processes up to five
times a second, so a shared page counts once. It needs Linux.
"""

import argparse
import csv
import os
import resource
import select
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

import psutil

ROOT = Path(__file__).parents[2]
LEAST_PAUSE_SECONDS = 0.2
POLLING_SHARE = 0.03  # of a core; more would slow a run that keeps every core busy
MEASURES = """
import hashlib, sys, time
from tagbench import datasets
from tagbench.arrays import Arrays, measures

def seconds(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began

def describe(name):
    measures.describe(arrays.chunks(name), name == "sa")

def only_hash(name):
    chunk, digest = next(iter(arrays.chunks(name))), hashlib.sha256()
    for _ in range(n // len(chunk)):
        digest.update(chunk.data)

work = {"describe": describe, "only_hash": only_hash}[sys.argv[2]]
for source in "toy", sys.argv[1]:  # the first only loads the kernels
    collection = datasets.load(source)
    arrays, n, total = Arrays(collection, build="parse"), collection.n, 0
    for name in "sa", "da":
        next(iter(arrays.chunks(name)))  # builds what the stream needs
        total += seconds(lambda: work(name))
        total -= seconds(lambda: sum(map(len, arrays.chunks(name))))
print(total)
"""


class Cost(NamedTuple):
    seconds: float  # the row's own figure; elapsed time unless it says otherwise
    cpu_seconds: float
    peak_bytes: int


class Install:
    """One commit, installed under `folder` unless it is there already."""

    def __init__(self, commit, folder, suite, dataset):
        self.commit = git("rev-parse", "--short=12", f"{commit}^{{commit}}").decode().strip()
        self.folder = folder / self.commit
        self.packages = self.folder / "site-packages"
        self.state = self.folder / "state"  # all that a fresh install lacks, but for its kernels
        self.suite, self.dataset = suite, dataset
        if not self.packages.exists():
            with tempfile.TemporaryDirectory() as source:
                subprocess.run(["tar", "-xC", source], input=git("archive", commit), check=True)
                pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps"]
                subprocess.run([*pip, "--target", self.packages, source], check=True)
        self.state.mkdir(exist_ok=True)

    def make_fresh(self):
        for kernel in self.packages.rglob("*.nb[ci]"):
            kernel.unlink()
        shutil.rmtree(self.state)
        self.state.mkdir()

    def run(self, out, *arguments):
        """`tagbench run` into a new folder of this name."""
        shutil.rmtree(self.state / out, ignore_errors=True)
        return self.python("-m", "tagbench", "run", *arguments, "--out", out)

    def python(self, *arguments):
        """The cost of a command and all its processes. Its output is kept in `state/output`."""
        environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA_")}
        environment |= {"PYTHONPATH": str(self.packages), "MPLCONFIGDIR": str(self.state / "mpl")}
        began, before, peak = time.perf_counter(), children_cpu_seconds(), 0
        with (self.state / "output").open("w") as output:
            command = [sys.executable, "-P", *arguments]
            process = psutil.Popen(
                command, cwd=self.state, env=environment, stdout=output, stderr=output
            )
        ended, pause = os.pidfd_open(process.pid), LEAST_PAUSE_SECONDS
        while not select.select([ended], [], [], pause)[0]:
            polling_began = time.process_time()
            peak = max(peak, memory_of_tree(process))
            polling = time.process_time() - polling_began
            pause = max(LEAST_PAUSE_SECONDS, polling / POLLING_SHARE)
        os.close(ended)
        if process.wait():
            sys.exit(f"{self.commit} failed:\n{(self.state / 'output').read_text()}")
        return Cost(time.perf_counter() - began, children_cpu_seconds() - before, peak)

    def has_run(self, out):
        return (self.state / out / "results.csv").exists()

    def rows(self, out):
        with (self.state / out / "results.csv").open(newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))


def toy_fresh(install):
    """`tagbench run toy` on a fresh install"""
    install.make_fresh()
    return install.run("toy", "toy")


def toy_cell(install):
    """one cell on `toy`, with compiled kernels"""
    arguments = "toy", "--array=da", "--codec=rle", "--no-report"
    if not install.has_run("cell"):
        install.run("cell", *arguments)
    return install.run("cell", *arguments)


def quick_fresh(install):
    """the quick suite on a fresh install, with its report"""
    install.make_fresh()
    return install.run("quick", "--suite", install.suite)


def first_run(install):
    """`tagbench run` on a fresh install, with each commit's own quick suite"""
    install.make_fresh()
    return install.run("first")


def overhead(install):
    """CPU time of the quick suite outside `encode_s` and `decode_s`, with no report"""
    if not install.has_run("quick"):
        quick_fresh(install)
    cost = install.run("warm", "--suite", install.suite, "--no-report")
    # Equal arrays share one measurement, which must count once.
    cells = {row["cell"]: row for row in install.rows("warm") if row["status"] == "ok"}
    coding = sum(float(row["encode_s"]) + float(row["decode_s"]) for row in cells.values())
    return cost._replace(seconds=cost.cpu_seconds - coding)


def report(install):
    """`tagbench report` of the quick suite"""
    if not install.has_run("quick"):
        quick_fresh(install)
    shutil.rmtree(install.state / "report", ignore_errors=True)
    (install.state / "report").mkdir()
    for name in "results.csv", "queries.csv", "run.json":
        shutil.copy(install.state / "quick" / name, install.state / "report")
    return install.python("-m", "tagbench", "report", "report")


def measures(install, work="describe"):
    """the checksum and measures of streamed `sa` and `da`, less a bare pass over each"""
    cost = install.python("-c", MEASURES, install.dataset, work)
    return cost._replace(seconds=float((install.state / "output").read_text().split()[-1]))


ROWS = {
    row.__name__.replace("_", "-"): row
    for row in (toy_fresh, toy_cell, quick_fresh, first_run, overhead, report, measures)
}


def git(*arguments):
    return subprocess.check_output(["git", "-C", ROOT, *arguments])


def children_cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def memory_of_tree(process):
    total = 0
    with suppress(psutil.Error):
        for member in process, *process.children(recursive=True):
            with suppress(psutil.Error):
                total += member.memory_full_info().pss
    return total


def in_turns(row, installs, rounds):
    """Each install's median times and greatest memory. Who goes first alternates."""
    costs = {install: [] for install in installs}
    for number in range(rounds):
        for install in reversed(installs) if number % 2 else installs:
            costs[install].append(row(install))
    for samples in costs.values():
        seconds, cpu_seconds, peaks = zip(*samples, strict=True)
        yield Cost(statistics.median(seconds), statistics.median(cpu_seconds), max(peaks))


def count_changed_results(old, new):
    """Of the quick suite's cells, how many differ in a size, the checksum or a measure."""
    columns = "dataset array codec status bytes array_sha256 runs entropy delta_entropy"
    pick = itemgetter(*columns.split())
    return len(set(map(pick, old.rows("quick"))) - set(map(pick, new.rows("quick"))))


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("old", help="the earlier commit")
    parser.add_argument("new", nargs="?", default="HEAD", help="default: HEAD")
    parser.add_argument("--row", action="append", choices=ROWS, help="repeatable; default: all")
    parser.add_argument("--rounds", type=int, default=1, help="runs of each commit for a row")
    parser.add_argument("--installs", type=Path, help="keep the installs here, and reuse them")
    parser.add_argument("--dataset", default="human-chr20-600", help="for the row `measures`")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        suite = Path(scratch, "quick.toml")
        folder = (options.installs or Path(scratch)).resolve()
        installs = [Install(c, folder, suite, options.dataset) for c in (options.old, options.new)]
        shutil.copy(next(installs[0].packages.rglob("quick.toml")), suite)
        print("| work | old, s | new, s | ratio | old CPU, s | new CPU, s | old, MiB | new, MiB |")
        print("| --- |" + " ---: |" * 7)
        for name in options.row or ROWS:
            old, new = in_turns(ROWS[name], installs, options.rounds)
            print(
                f"| {ROWS[name].__doc__} | {old.seconds:.1f} | {new.seconds:.1f} "
                f"| {new.seconds / old.seconds:.2f} | {old.cpu_seconds:.1f} "
                f"| {new.cpu_seconds:.1f} | {old.peak_bytes >> 20} | {new.peak_bytes >> 20} |",
                flush=True,
            )
        if "measures" in (options.row or ROWS):
            # A checksum is one chain of steps, so no tuning can take less than this.
            floor = measures(installs[1], "only_hash").seconds
            print(f"\nSHA-256 alone takes {floor:.1f} s, less the same bare passes.")
        if all(install.has_run("quick") for install in installs):
            print(f"\nCells of the quick suite that changed: {count_changed_results(*installs)}")


if __name__ == "__main__":
    main()
