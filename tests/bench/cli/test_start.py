"""The first moments of a command."""

import signal
import subprocess
import sys

import pytest

PRESS = {
    "plainly": "signal.raise_signal(signal.SIGINT)",
    "as another error": """
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise ImportError("the C extension failed") from None""",
    "in a finaliser": """
        type("Doomed", (), {"__del__": lambda _: signal.raise_signal(signal.SIGINT)})()
        time.sleep(60)
        print("not stopped", file=sys.stderr)""",
}


@pytest.mark.parametrize("how", PRESS)
def test_ctrl_c_while_libraries_load(how):
    program = f"""
import signal, sys, time
signal.signal(signal.SIGINT, signal.default_int_handler)
def press(event, arguments):
    if event == "import" and arguments[0] == "typer":
        {PRESS[how].strip()}
sys.addaudithook(press)
from tagbench.cli import main
sys.exit(main(["suites"]))
"""
    done = subprocess.run([sys.executable, "-P", "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (128 + signal.SIGINT, "tagbench: stopped\n")
