"""Joins the commands into one program, and turns each refusal into one line."""

import io
import os
import sys

import typer

from tagbench.cli import arrays, benchmark, check_codec, compare, lists, report, run
from tagbench.codecs import CodecError
from tagbench.datasets import InputError
from tagbench.messages.ulimit import ulimit_note

app = typer.Typer(
    help="How small do the arrays of a BWT-based index get, under which codec, as r and d grow?",
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command()(run.run)
app.command()(arrays.arrays)
app.command()(report.report)
app.command()(compare.compare)
app.command()(check_codec.check_codec)
app.command()(benchmark.benchmark)
app.command()(lists.codecs)
app.command()(lists.datasets)
app.command()(lists.suites)


def dispatch(arguments: list[str]) -> int:
    """Run the command that `arguments` name, and give its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name may lie outside the locale
    try:
        return int(app(arguments or ["--help"], "tagbench", standalone_mode=False) or 0)
    except (InputError, CodecError) as error:
        message = str(error)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        message = f"{place}{error.strerror or error}; fix that and repeat the command"
    except MemoryError:
        message = f"out of memory{ulimit_note()}; take a smaller input, or find more memory"
    except typer.TyperException as error:
        message = f"{error.format_message().rstrip('.')}; see --help"
    print("tagbench:", " ".join(message.splitlines()), file=sys.stderr)
    return 2
