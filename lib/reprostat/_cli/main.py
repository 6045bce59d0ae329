"""The `reprostat` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from reprostat._cli import build, course, new, predict, report

BAD_INPUT = 2
INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see `{self.prog} --help`)")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version  # too slow to import for every command

        print(f"reprostat {version('reprostat')}")
        parser.exit()


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy console lacks Greek letters
    parser = _Parser(prog="reprostat", description="The command of Statistics, Reproduced.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    predict.register(commands)
    new.register(commands)
    report.register(commands)
    build.register(commands)
    course.register(commands)
    try:
        options = parser.parse_args(arguments)
        return int(options.run(options))
    except (ValueError, OSError) as error:
        print(f"reprostat: {' '.join(str(error).splitlines())}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
