"""`reprostat course`."""

import argparse
from pathlib import Path
from typing import Any

from reprostat._cli.build import report, with_book


def register(commands: Any) -> None:
    summary = "write student and teacher notebooks, and PDF handouts"
    parser = commands.add_parser("course", help=summary, description=summary.capitalize() + ".")
    parser.add_argument("folder", type=Path, metavar="DIR", help="edited files in it are kept")
    parser.add_argument("slugs", nargs="*", metavar="SLUG", help="only these chapters")
    parser.add_argument("--no-pdf", action="store_true", help="leave out the handouts")
    parser.set_defaults(run=run)


@with_book
def run(options: argparse.Namespace) -> None:
    from reprostat._site.course import write_course
    from reprostat._site.sources import Sources

    write_course(
        Sources.locate(),
        options.folder,
        slugs=options.slugs,
        handouts=not options.no_pdf,
        report=report,
    )
    report(f"The course pack is in {options.folder.resolve()}")
