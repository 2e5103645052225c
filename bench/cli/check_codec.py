"""`tagbench check-codec`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tagbench.cli import options


def check_codec(
    spec: Annotated[str, Argument(metavar="SPEC", help="As in delta+zstd:level=1,19.")],
    plugins: options.Plugin = None,
    suite: Annotated[
        Path | None, Option(metavar="FILE.toml", help="A suite that defines the codec.")
    ] = None,
) -> int:
    """Test a codec against the contract: edge arrays, determinism, access, a fresh process."""
    from tagbench.grid.contract import check_codec as check

    passes = []
    for each, results in check(spec, plugins or [], suite):
        for result in results:
            detail = f": {result.detail}" if result.detail else ""
            print(f"{'ok  ' if result.passed else 'FAIL'}  {result.name}{detail}")
        failed = sum(not result.passed for result in results)
        print(f"{each} fails {failed} of {len(results)} checks" if failed else f"{each} passes")
        passes.append(not failed)
    if len(passes) > 1:
        print(f"{sum(passes)} of {len(passes)} specs pass")
    return 0 if all(passes) else 1
