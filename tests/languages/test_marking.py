"""What can be told from the source alone, so also of states that no walk reaches."""

import ast
import re

from jinja2 import nodes

from app.errors import SnapreadError
from app.web.rendering import templates
from tests.support.catalogues import ROOT
from tests.support.page_text import PageText

GETTEXT = ("_", "gettext", "ngettext", "pgettext", "npgettext")
SAME_EVERYWHERE = re.compile(r"Snapread|CSV|SVG|PNG|PDF|[\w-]*\.(csv|xlsx)")
WORD = re.compile("[A-Za-z]{2}")
SENTENCE = re.compile(r"[A-Z][a-z]* [a-z]+\b")
ENGLISH_ONLY = ("app/cli", "app/api/")
# It counts only for programs that pass it an English sentence.
COUNTS_FOR_PROGRAMS = "app/files/messages.py"
# What only a terminal is told, and the English wording of pydantic's errors.
RAISED_IN_ENGLISH = (
    "app/store/",
    "app/access/accounts.py",
    "app/mail/smtp_account.py",
    "app/fields.py",
)


def parsed_templates():
    for name in templates.list_templates(extensions=["html"]):
        yield name, templates.parse(templates.loader.get_source(templates, name)[0])


def is_gettext(node):
    return isinstance(node, nodes.Call) and getattr(node.node, "name", "") in GETTEXT


def is_class_name(node):
    return isinstance(node, nodes.Block) and node.name.endswith(("width", "_class", "stage"))


def outside(node, is_boundary):
    """Every node that no boundary encloses."""
    for child in node.iter_child_nodes():
        if not is_boundary(child):
            yield child
            yield from outside(child, is_boundary)


def modules():
    for file in sorted(ROOT.glob("app/**/*.py")):
        name = file.relative_to(ROOT).as_posix()
        if not name.startswith(ENGLISH_ONLY):
            yield name, ast.parse(file.read_text("utf-8"))


def called(node):
    return getattr(node.func, "id", None) or getattr(node.func, "attr", "")


def test_no_template_has_words_outside_gettext():
    found = []
    for name, tree in parsed_templates():
        bare = list(outside(tree, lambda node: is_gettext(node) or is_class_name(node)))
        markup = " ".join(one.data for one in bare if isinstance(one, nodes.TemplateData))
        texts = PageText(markup).texts
        found += [(name, text) for text in texts if WORD.search(SAME_EVERYWHERE.sub("", text))]
        constants = [str(one.value) for one in bare if isinstance(one, nodes.Const)]
        found += [(name, text) for text in constants if SENTENCE.match(text)]
    assert not found, "\n".join(map(str, found))


def test_an_imported_template_translates_only_inside_its_macros():
    """Jinja runs the rest once, so its first reader's language would be everyone's."""
    trees = dict(parsed_templates())
    imports = (
        one for tree in trees.values() for one in tree.find_all((nodes.Import, nodes.FromImport))
    )
    for name in {one.template.value for one in imports if not one.with_context}:
        once = outside(trees[name], lambda node: isinstance(node, nodes.Macro))
        assert not any(map(is_gettext, once)), name


def test_only_the_command_line_counts_in_english():
    found = [
        name
        for name, tree in parsed_templates()
        if any(one.name == "counted" for one in tree.find_all(nodes.Filter))
    ]
    for name, tree in modules():
        calls = [one for one in ast.walk(tree) if isinstance(one, ast.Call)]
        found += [name for one in calls if called(one) == "counted" and len(one.args) > 1]
    assert set(found) <= {COUNTS_FOR_PROGRAMS}


def test_no_error_is_raised_with_a_bare_sentence():
    kinds = {kind.__name__ for kind in SnapreadError.__subclasses__()}
    found = [
        f"{name}:{one.lineno}"
        for name, tree in modules()
        if not name.startswith(RAISED_IN_ENGLISH)
        for one in ast.walk(tree)
        if isinstance(one, ast.Call) and called(one) in kinds and one.args
        for part in getattr(one.args[0], "values", one.args[:1])
        if isinstance(part, ast.Constant) and WORD.search(part.value)
    ]
    assert not found
