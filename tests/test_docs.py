"""The docs name all that other people's programs can rely on, and their links lead somewhere."""

import re
from importlib import import_module

import typer

from app.cli import cli
from app.exchange.exports import ALL_TABLES
from app.server import create_app
from app.settings import Settings
from tests.support.server import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def missing(names, *pages):
    text = "".join((ROOT / "docs" / f"{page}.md").read_text() for page in pages)
    return [name for name in names if f"`{name}`" not in text]


def test_every_setting_is_documented():
    assert not missing((f"SNAPREAD_{name.upper()}" for name in Settings.model_fields), "deployment")


def test_every_flag_is_documented():
    commands = typer.main.get_command(cli).commands.values()
    flags = {
        flag for one in commands for option in one.params for flag in option.opts if "--" in flag
    }
    assert len(flags) > 20 and not missing(
        flags, "deployment", "import-reference", "backups", "report"
    )


def test_every_csv_column_is_documented():
    columns = (column for header, _ in ALL_TABLES.values() for column in header)
    assert not missing(columns, "export-reference")


def test_every_api_route_is_documented():
    paths = create_app().openapi()["paths"].items()
    routes = (
        f"{method.upper()} {path.removeprefix('/api/v1')}" for path, own in paths for method in own
    )
    assert not missing(routes, "api")


def test_every_package_is_in_the_layout():
    packages = (f"app/{one.parent.name}" for one in (ROOT / "app").glob("*/__init__.py"))
    assert not missing(packages, "architecture")


def test_every_link_leads_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https://)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            if anchor:
                headings = re.findall("^#+ (.*)", target.read_text().lower(), re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings
                ], (
                    page.name,
                    anchor,
                )


def test_the_pictures_are_those_that_the_pages_show():
    shown = {
        page.parent / path
        for page in PAGES
        for path in re.findall(r'<img src="([^"]+)"', page.read_text())
    }
    assert shown == set((ROOT / "docs" / "pictures").iterdir())


def test_the_docs_stay_under_24000_words():
    assert sum(len(page.read_text().split()) for page in PAGES) < 24_000


def test_the_readme_links_to_every_page():
    linked = {ROOT / path for path in re.findall(r"\]\(([^)#]+)", PAGES[0].read_text())}
    assert set(PAGES[1:]) <= linked


def test_the_files_and_functions_that_the_developers_pages_name_exist():
    text = (ROOT / "docs" / "architecture.md").read_text() + (ROOT / "CONTRIBUTING.md").read_text()
    files = re.findall(r"`([\w./]+/\w+\.(?:py|js|html))`", text)
    lost = [one for one in files if not any((at / one).exists() for at in (ROOT, ROOT / "app"))]
    assert len(files) > 20 and not lost
    offered = re.findall(r"^\| `(app\.[\w.]+)` \| (.*) \|$", text, re.MULTILINE)
    assert len(offered) > 5
    for module, names in offered:
        assert all(hasattr(import_module(module), name) for name in re.findall(r"\w+", names))
