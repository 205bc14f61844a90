import re

import pytest

import catalogue
from documents import PAGES, examples, run_example


@pytest.mark.parametrize(
    "example", [each for each in examples() if not each.needs_biosteam], ids=lambda each: each.name
)
def test_examples(example, tmp_path, own_registry):
    run_example(example, tmp_path)


def test_the_catalogue_is_current():
    assert catalogue.PAGE.read_text("utf-8") == catalogue.catalogue(), "run: python data/build/catalogue.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_no_untested_python(page):
    text = page.read_text("utf-8")
    assert "```python" not in text
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target
