"""The verdict on one cell's size, and what may have caused it."""

from dataclasses import dataclass
from typing import Any

from tagbench.compare.tolerance import Tolerance
from tagbench.store.results import Row

FAILING = ("failed", "missing", "input changed", "grew")
VERDICTS = (*FAILING, "tolerated", "gain", "new", "same")  # the worst first


@dataclass(frozen=True)
class Change:
    dataset: str
    array: str
    codec: str
    verdict: str
    old: int | None = None
    new: int | None = None
    cause: str = ""

    @property
    def cell(self) -> str:
        return f"{self.dataset}/{self.array}/{self.codec}"

    @property
    def growth(self) -> float:
        """As a share of the old size; 0 where the sizes are not comparable."""
        if self.old is None or self.new is None:
            return 0.0
        return (self.new - self.old) / max(self.old, 1)


@dataclass(frozen=True)
class Side:
    """One run's row for a cell, if it has one, and that run's run.json."""

    row: Row | None
    info: dict[str, Any]


def judge(key: tuple[str, str, str], old: Side, new: Side, tolerance: Tolerance) -> Change:
    was = old.row if old.row and old.row["status"] == "ok" else None
    now = new.row
    size = was["bytes"] if was else None
    if now and now["status"] not in ("ok", "skipped"):
        return Change(*key, "failed", size, cause=f"{now['status']}: {now['reason']}")
    if not now or now["status"] == "skipped":
        if not was and (now or not old.row or old.row["status"] == "skipped"):
            return Change(*key, "same")
        return Change(*key, "missing", size, cause=f"skipped: {now['reason']}" if now else "")
    if not was:
        cause = f"was {old.row['status']}" if old.row else ""
        return Change(*key, "new", new=now["bytes"], cause=cause)
    if cause := _input_change(key[0], old, new, was["array_sha256"] != now["array_sha256"]):
        return Change(*key, "input changed", cause=f"not comparable: {cause}")
    causes = _code_changes(key[2], old, new)
    if was["access_bytes"] is not None and now["access_bytes"] is None:
        return Change(*key, "missing", cause="; ".join(["no random access any more", *causes]))
    changes = [
        Change(*key, _verdict(was[of], now[of], tolerance), was[of], now[of], "; ".join(why))
        for of, why in (("bytes", causes), ("access_bytes", ["in access_bytes", *causes]))
        if was[of] is not None
    ]
    return min(changes, key=lambda change: VERDICTS.index(change.verdict))


def _verdict(old: int, new: int, tolerance: Tolerance) -> str:
    if new > old:
        return "tolerated" if tolerance.allows(old, new) else "grew"
    return "gain" if new < old else "same"


def _input_change(dataset: str, old: Side, new: Side, array_differs: bool) -> str:
    before, after = (side.info["datasets"].get(dataset, {}) for side in (old, new))
    if before.get("digest") != after.get("digest"):
        return "the dataset's checksum differs"
    if before.get("conventions") != after.get("conventions"):
        return "the conventions differ"
    return "the array's checksum differs" if array_differs else ""


def _code_changes(spec: str, old: Side, new: Side) -> list[str]:
    before, after = (side.info["codecs"].get(spec, {}) for side in (old, new))
    changed = any(before.get(key) != after.get(key) for key in ("source", "parameters"))
    libraries = version_changes(before.get("libraries", {}), after.get("libraries", {}))
    return ["codec changed"] * changed + libraries


def version_changes(old: dict[str, str], new: dict[str, str]) -> list[str]:
    changed = [name for name in old if name in new and old[name] != new[name]]
    return [f"library changed: {name} {old[name]} to {new[name]}" for name in changed]
