"""The program as a whole."""

import subprocess
import sys


def test_help_and_codecs_load_no_plotting_library():
    program = (
        "import sys, tagbench.codecs, tagbench.cli; tagbench.cli.main(['--help']);"
        "sys.exit(bool({'pandas', 'matplotlib', 'seaborn'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-P", "-c", program], check=True, capture_output=True)


def test_a_run_without_a_report_loads_no_plotting_library(tmp_path):
    program = (
        "import sys, tagbench.cli;"
        "tagbench.cli.main('run toy --array=da --codec=packed --no-report'.split());"
        "sys.exit(bool({'matplotlib', 'seaborn'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-P", "-c", program], cwd=tmp_path, capture_output=True)
    assert (done.returncode, b"1 cell verified" in done.stdout) == (0, True), done.stderr
