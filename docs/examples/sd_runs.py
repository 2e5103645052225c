"""A C++ structure as a codec: sd_runs.cpp, through ctypes. It needs g++ and libsdsl-dev.

tagbench check-codec sd_runs --plugin sd_runs.py
tagbench run toy --plugin sd_runs.py --codec sd_runs --codec rle --array column --patterns 4
"""

import ctypes
import hashlib
import os
import subprocess
import weakref
from ctypes import c_char_p, c_int64, c_void_p
from pathlib import Path

import numpy as np

from tagbench import codecs

SOURCE = Path(__file__).with_suffix(".cpp")
COMPILE = ["g++", "-O3", "-march=native", "-DNDEBUG", "-shared", "-fPIC"]
INT64S = np.ctypeslib.ndpointer(np.int64, flags="C")
SIGNATURES = {  # the result, and then the arguments
    "build": [c_void_p, INT64S, c_int64],
    "load": [c_void_p, c_char_p, c_int64],
    "destroy": [None, c_void_p],
    "length": [c_int64, c_void_p],
    "size_in_bytes": [c_int64, c_void_p],
    "save": [None, c_void_p, c_char_p],
    "at": [None, c_void_p, c_int64, *[INT64S] * 2],
    "ranges": [None, c_void_p, c_int64, *[INT64S] * 3],
    "distinct": [c_void_p, c_void_p, c_int64, *[INT64S] * 3],
    "take": [None, c_void_p, INT64S],
    "extremes": [None, c_void_p, c_int64, *[INT64S] * 4],
}


def load_library():
    """Compiles each version of the source once, beside it."""
    version = hashlib.sha256(SOURCE.read_bytes() + repr(COMPILE).encode()).hexdigest()[:12]
    built = SOURCE.with_suffix(f".{version}.so")
    if not built.exists():
        unfinished = built.with_suffix(f".{os.getpid()}.so")
        subprocess.run([*COMPILE, SOURCE, "-lsdsl", "-o", unfinished], check=True)
        unfinished.replace(built)
    library = ctypes.CDLL(str(built))
    for name, (result, *arguments) in SIGNATURES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


cpp = load_library()  # now, so that no measured time includes it


def int64s(values):
    return np.ascontiguousarray(values, np.int64)


class SdRuns(codecs.Codec):
    """Run starts in sdsl-lite's sd_vector, and bit-packed heads."""

    name = "sd_runs"

    def encode(self, values):
        reader = SdReader(cpp.build(int64s(values), len(values)))
        data = ctypes.create_string_buffer(reader.nbytes)
        cpp.save(reader.runs, data)
        return data.raw

    def decode(self, data):
        reader = self.open(data)
        return reader.range(0, cpp.length(reader.runs))

    def open(self, data):
        return SdReader(cpp.load(data, len(data)))


class SdReader(codecs.Reader):
    def __init__(self, runs):
        self.runs = runs
        weakref.finalize(self, cpp.destroy, runs)

    @property
    def nbytes(self):
        return cpp.size_in_bytes(self.runs)

    def at(self, positions):
        out = np.empty(len(positions), np.int64)
        cpp.at(self.runs, len(out), int64s(positions), out)
        return out

    def range(self, start, stop):
        return self.ranges(np.array([start]), np.array([stop]))

    def ranges(self, starts, stops):
        out = np.empty(np.sum(stops - starts), np.int64)
        cpp.ranges(self.runs, len(starts), int64s(starts), int64s(stops), out)
        return out

    def distinct(self, starts, stops):
        offsets = np.empty(len(starts) + 1, np.int64)
        sets = cpp.distinct(self.runs, len(starts), int64s(starts), int64s(stops), offsets)
        out = np.empty(offsets[-1], np.int64)
        cpp.take(sets, out)
        return out, offsets

    def extremes(self, starts, stops):
        least, greatest = np.empty((2, len(starts)), np.int64)
        cpp.extremes(self.runs, len(starts), int64s(starts), int64s(stops), least, greatest)
        return least, greatest
