"""The architecture page's rule, and the links between pages."""

import re

import pytest

from support import ROOT

LAYERS = re.findall(r"^\| `([a-z]+)` \|", (ROOT / "docs" / "architecture.md").read_text(), re.M)


def test_each_layer_imports_only_from_those_above_it():
    folders = {path.parent for path in (ROOT / "src" / "probegap").glob("*/__init__.py")}
    assert {folder.name for folder in folders} == set(LAYERS)
    for folder in folders:
        allowed = LAYERS[: LAYERS.index(folder.name) + 1]
        for file in folder.rglob("*.py"):
            source = file.read_text()
            assert set(re.findall(r"from probegap\.(\w+)", source)) <= set(allowed), file
            assert folder.name == "cli" or not re.search(r"from (hydra|joblib)", source), file


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
