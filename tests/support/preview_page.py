"""An import's preview, whose form is filled in and sent as a browser would."""

import json
from html.parser import HTMLParser
from urllib.parse import urlencode
from xml.etree.ElementTree import TreeBuilder

_VOID = ("input", "meta", "link", "img", "br", "hr")


class _Tree(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.builder = TreeBuilder()
        self.feed(text.strip())

    def handle_starttag(self, tag, pairs):
        self.builder.start(tag, {name: value or "" for name, value in pairs})
        if tag in _VOID:
            self.builder.end(tag)

    def handle_endtag(self, tag):
        self.builder.end(tag)

    def handle_data(self, data):
        self.builder.data(data)


def _words(element):
    return " ".join("".join(element.itertext()).split())


def _selected(select):
    options = list(select.iter("option"))
    return next((one for one in options if "selected" in one.attrib), options[0])


class PreviewPage:
    def __init__(self, manager, content, name="study.csv"):
        self.manager, self.path = manager, manager.upload(content, name=name).partition("?")[0]
        self.show([])

    def show(self, fields):
        response = self.manager.get(f"{self.path}?{urlencode(fields)}")
        assert response.status_code == 200, response.text
        self.form = _Tree(response.text).builder.close().find(".//form[@id='mapping']")

    def part(self, key):
        return self.form.find(f".//*[@id='{key}']")

    def text(self, key):
        return _words(self.part(key))

    def roles(self, name):
        lists = self.part("sheet-roles").findall(f".//select[@name='{name}']")
        return [_selected(one).text for one in lists]

    def fields(self):
        found = []
        for one in self.form.iter():
            if one.tag == "select":
                found.append((one.get("name"), _selected(one).get("value")))
            elif one.tag == "input" and (
                one.get("type") not in ("checkbox", "radio") or "checked" in one.attrib
            ):
                found.append((one.get("name"), one.get("value", "")))
        return found

    def pick(self, key, label):
        options = list(self.part(key).iter("option"))
        for option in options:
            option.attrib.pop("selected", None)
        next(one for one in options if one.text == label).set("selected", "")
        return self

    def choose(self, key, label):
        self.show(self.pick(key, label).fields())

    def answer(self, label):
        controls = [one for one in self.part("obstacle").iter() if one.tag in ("label", "button")]
        control = next(one for one in controls if label in _words(one))
        if control.tag == "button":
            self.show([*self.fields(), (control.get("name"), control.get("value"))])
        else:
            control.find("input").set("checked", "")
            self.show(self.fields())

    def send(self):
        """The last line of the progress."""
        fields = {}
        for name, value in self.fields():
            fields.setdefault(name, []).append(value)
        return json.loads(self.manager.submit(self.path, fields).text.splitlines()[-1])

    def imported(self):
        return self.manager.study_at(self.send()["url"])
