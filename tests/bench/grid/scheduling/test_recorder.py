"""queries.csv and a note say when a query paid for one Python call for each interval."""

READERS = """
import numpy as np
from tagbench import codecs

class Slow(codecs.Reader):
    def __init__(self, data):
        self.values = np.frombuffer(data, "<i8")

    nbytes = property(lambda self: self.values.nbytes)
    at = lambda self, positions: self.values[positions]
    range = lambda self, start, stop: self.values[start:stop]

class Half(Slow):
    def ranges(self, starts, stops):
        sizes = stops - starts
        return self.values[np.repeat(stops - sizes.cumsum(), sizes) + np.arange(sizes.sum())]

class Wrapper(Half):
    def extremes(self, starts, stops):
        values, firsts = self.ranges(starts, stops), np.append(0, (stops - starts).cumsum()[:-1])
        return np.minimum.reduceat(values, firsts), np.maximum.reduceat(values, firsts)

    def distinct(self, starts, stops):
        return Slow(self.values).distinct(starts, stops)

class Mine(codecs.Codec):
    name = "mine"

    def __init__(self, reader: str = "Slow"):
        self.reader = reader

    encode = lambda self, values: values.astype("<i8").tobytes()
    decode = lambda self, data: np.frombuffer(data, "<i8")
    open = lambda self, data: globals()[self.reader](data)
"""
# For `values`, `distinct` and `extremes`.
PER_INTERVAL = {
    "packed": [0, 0, 0],
    "mine": [1, 1, 1],
    "mine:reader=Half": [0, 1, 1],
    "mine:reader=Wrapper": [0, 1, 0],
    "rle+mine:reader=Half": [0, 1, 1],
    "delta:block=2+mine": [1, 1, 1],  # all through the inner `ranges`
    "delta:block=2+mine:reader=Half": [0, 0, 0],
    "delta:block=64+mine": [0, 0, 0],  # short intervals go through one call of `at`
    "xz": [None] * 3,
}


def test_the_slow_loop_is_found_wherever_it_runs(measured, tmp_path, caplog):
    (tmp_path / "mine.py").write_text(READERS)
    grid = {"arrays": ["da"], "codecs": list(PER_INTERVAL), "plugins": [str(tmp_path / "mine.py")]}
    queries = measured(tmp_path / "out", "toy", patterns=[1], repeats=1, **grid).queries
    flags = queries["per_interval"].astype(object).where(queries["per_interval"].notna(), None)
    assert flags.groupby(queries["codec"]).agg(list).to_dict() == PER_INTERVAL
    assert list(queries)[-2:] == ["per_interval", "merged_run"]
    advice = {note.split()[1]: note.rpartition("write ")[2] for note in caplog.messages}
    assert (len(caplog.messages), advice) == (
        3,
        {
            "mine:": "Half.distinct, Half.extremes, Slow.distinct, Slow.extremes, Slow.ranges",
            "rle+mine:": "Half.distinct, Half.extremes",
            "delta+mine:": "Slow.ranges",
        },
    )
