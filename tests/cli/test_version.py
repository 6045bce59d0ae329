import re
import tomllib
from pathlib import Path

import pytest

from reprostat._cli.main import main

ROOT = Path(__file__).parents[2]
VERSION = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]


def test_the_command_names_the_release(capsys):
    with pytest.raises(SystemExit) as stop:
        main(["--version"])
    assert (stop.value.code, capsys.readouterr().out) == (0, f"reprostat {VERSION}\n")


def test_the_manual_names_the_wheel_of_this_release():
    manual = "".join(page.read_text("utf-8") for page in (ROOT / "book").glob("*.md"))
    assert set(re.findall(r"reprostat-([\d.]+)-py3", manual)) == {VERSION}
