"""Read a page's forms as a browser would send them."""

from html.parser import HTMLParser


class Forms(HTMLParser):
    """Each form's method, address and fields, filled in as far as a person would."""

    def __init__(self, html):
        super().__init__()
        self.forms, self._select, self._template = [], None, False
        self.feed(html)

    def handle_starttag(self, tag, pairs):
        attributes = dict(pairs)
        name = attributes.get("name")
        self._template |= tag == "template"
        if tag == "form":
            self.forms.append((attributes.get("method", "get"), attributes["action"], {}))
        elif tag == "option" and self._select:
            if "selected" in attributes or self._select not in self.forms[-1][2]:
                self.forms[-1][2][self._select] = attributes["value"]
        elif tag in ("input", "textarea", "select") and name and not self._template:
            self._select = name if tag == "select" else None
            unticked = (
                attributes.get("type") in ("checkbox", "radio") and "checked" not in attributes
            )
            if tag != "select" and not unticked:
                filler = "1" if "required" in attributes else ""
                self.forms[-1][2][name] = attributes.get("value") or filler

    def handle_endtag(self, tag):
        self._template &= tag != "template"
        self._select = None if tag == "select" else self._select
