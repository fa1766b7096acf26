"""Reads the opening back from a page of the user's own template, which may word it in any HTML."""

from collections import defaultdict
from html.parser import HTMLParser

from windetl.rendering.opening import Opening

_PARAGRAPHS = ("p", "li", "h3")
_NOT_PROSE = ("figure", "table", "details", "h2")


class _Reader(HTMLParser):
    """Collects the text of the subtitle and of the findings section, by the role that its classes give it."""

    def __init__(self) -> None:
        super().__init__()
        self.texts: defaultdict[str, list[str]] = defaultdict(list)
        self._role: str | None = None
        self._in_findings = False
        self._skipping = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        classes = (attributes.get("class") or "").split()
        self._skipping += tag in _NOT_PROSE
        if attributes.get("id") == "findings":
            self._in_findings, self._role = True, None
        elif "subtitle" in classes:
            self._begin("subtitle")
        elif self._in_findings and not self._skipping:
            role = next((name for name in ("warning", "value", "label") if name in classes), None)
            if role or tag in _PARAGRAPHS:
                self._begin(role or "finding")
            elif tag == "br":
                self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._skipping -= tag in _NOT_PROSE
        if tag in (*_PARAGRAPHS, "div", "section"):
            self._role = None
        if tag == "section":
            self._in_findings = False

    def handle_data(self, data: str) -> None:
        if self._skipping:
            return
        if self._role is None and self._in_findings and data.strip():
            self._begin("finding")
        if self._role:
            self.texts[self._role][-1] += data

    def _begin(self, role: str) -> None:
        self._role = role
        self.texts[role].append("")


def read_opening(page: str) -> Opening:
    """Return the text of a page's subtitle and of its section of findings."""
    reader = _Reader()
    reader.feed(page)
    texts = defaultdict(list, {role: [" ".join(t.split()) for t in found] for role, found in reader.texts.items()})
    return Opening(
        subtitle=" ".join(texts["subtitle"]),
        warnings=[text.removeprefix("Warning. ").removeprefix("Figure withheld. ") for text in texts["warning"]],
        findings=[text for text in texts["finding"] if text],
        key_figures=[{"label": k, "value": v} for k, v in zip(texts["label"], texts["value"], strict=False)],
    )
