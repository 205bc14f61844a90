"""The examples in the README and the manual: ```pycon blocks are doctests, and ```console blocks are commands."""

import contextlib
import doctest
import io
import re
import shlex
import shutil
from typing import NamedTuple

from helpers import LAYOUTS, ROOT, SAMPLES
from rhomu.cli import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


class Example(NamedTuple):
    name: str
    blocks: list[tuple[str, str]]
    needs_biosteam: bool


def examples():
    """A page's blocks run in order and share their variables."""
    for page in PAGES:
        blocks = re.findall(r"```(pycon|console)\n(.*?)```", page.read_text("utf-8"), re.S)
        for biosteam in (False, True):
            if own := [block for block in blocks if ("import biosteam" in block[1]) == biosteam]:
                yield Example(page.name, own, biosteam)


def run_example(example, folder):
    shutil.copytree(SAMPLES, folder / "tests" / "samples")
    shutil.copytree(LAYOUTS, folder / "tests" / "readers" / "layouts")
    variables = {"__name__": "example"}
    with contextlib.chdir(folder):
        for language, text in example.blocks:
            if language == "pycon":
                test, report = doctest.DocTestParser().get_doctest(text, variables, example.name, None, 0), []
                assert (
                    not doctest.DocTestRunner(optionflags=FLAGS).run(test, out=report.append, clear_globs=False).failed
                ), "".join(report)
                variables = test.globs
                continue
            for command, shown in re.findall(r"^\$ rhomu (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
                with contextlib.redirect_stdout(io.StringIO()) as output:
                    assert main(shlex.split(command, comments=True)) == 0, command
                assert doctest.OutputChecker().check_output(shown or "...", output.getvalue(), FLAGS), output.getvalue()
