"""The step of setuptools that gathers the package's files. It runs only while tagbench is built."""

import shutil
from pathlib import Path

from setuptools.command.build_py import build_py


class BuildAfresh(build_py):  # type: ignore[misc]
    """setuptools never cleans `build/lib`, so an old clone would install modules that are gone."""

    def run(self) -> None:
        shutil.rmtree(Path(self.build_lib, "tagbench"), ignore_errors=True)
        super().run()
