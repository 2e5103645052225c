"""The verdict on one cell's size, and what may have caused it."""

from dataclasses import dataclass

from tagbench.compare.matching import Match, Side
from tagbench.compare.tolerance import Tolerance

FAILING = ("failed", "missing", "input changed", "grew")
VERDICTS = (*FAILING, "tolerated", "gain", "new", "same")  # the worst first
_SIZES = ("bytes", "access_bytes", "added_bytes")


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


def judge(match: Match, tolerance: Tolerance) -> Change:
    key, old, new = match.key, match.old, match.new
    was = old.row if old.row and old.row["status"] == "ok" else None
    now = new.row
    size = was["bytes"] if was else None
    if now and now["status"] not in ("ok", "skipped"):
        return Change(*key, "failed", size, cause=f"{now['status']}: {now['reason']}")
    if not now or now["status"] == "skipped":
        if not was and (now or not old.row or old.row["status"] == "skipped"):
            return Change(*key, "same")
        return Change(*key, "missing", size, cause=f"skipped: {now['reason']}" if now else "")
    for (query, length), row in new.queries.items():
        if row["status"] not in ("ok", "skipped"):
            cause = f"{asked(query, length)}: {row['status']}: {row['reason']}"
            return Change(*key, "failed", size, cause=cause)
    if not was:
        cause = f"was {old.row['status']}" if old.row else ""
        return Change(*key, "new", new=now["bytes"], cause=cause)
    if cause := _input_change(old, new, was["array_sha256"] != now["array_sha256"]):
        return Change(*key, "input changed", cause=f"not comparable: {cause}")
    causes = _code_changes(old, new)
    if was["access_bytes"] is not None and now["access_bytes"] is None:
        return Change(*key, "missing", cause="; ".join(["no random access any more", *causes]))
    if not new.predates_queries and (gone := _gone(old, new)):
        return Change(*key, "missing", cause="; ".join([f"no {', '.join(gone)} any more", *causes]))
    changes = []
    for of in _SIZES:
        if was[of] is not None and now[of] is not None:
            cause = "; ".join([f"in {of}"] * (of != "bytes") + causes)
            verdict = _verdict(was[of], now[of], tolerance)
            changes.append(Change(*key, verdict, was[of], now[of], cause))
    return min(changes, key=lambda change: VERDICTS.index(change.verdict))


def asked(query: str, length: int) -> str:
    return f"{query} ({length} letters)"


def _gone(old: Side, new: Side) -> list[str]:
    had, has = (
        [asked(*key) for key, row in side.queries.items() if row["status"] == "ok"]
        + ["added_bytes"] * (side.row is not None and side.row["added_bytes"] is not None)
        for side in (old, new)
    )
    return [figure for figure in had if figure not in has]


def _verdict(old: int, new: int, tolerance: Tolerance) -> str:
    if new > old:
        return "tolerated" if tolerance.allows(old, new) else "grew"
    return "gain" if new < old else "same"


def _input_change(old: Side, new: Side, array_differs: bool) -> str:
    before, after = old.dataset, new.dataset
    if before.get("digest") != after.get("digest"):
        return "the dataset's checksum differs"
    if before.get("conventions") != after.get("conventions"):
        return "the conventions differ"
    return "the array's checksum differs" if array_differs else ""


def _code_changes(old: Side, new: Side) -> list[str]:
    before, after = old.codec, new.codec
    changed = any(before.get(key) != after.get(key) for key in ("source", "parameters"))
    libraries = version_changes(before.get("libraries", {}), after.get("libraries", {}))
    return ["codec changed"] * changed + libraries


def version_changes(old: dict[str, str], new: dict[str, str]) -> list[str]:
    changed = [name for name in old if name in new and old[name] != new[name]]
    return [f"library changed: {name} {old[name]} to {new[name]}" for name in changed]
