"""What a report opens with. The parts of a template note it here as they are written, for the formats without HTML."""

from dataclasses import dataclass, field

from markupsafe import Markup

from windetl.database.session import Row
from windetl.rendering.filters import with_code
from windetl.rendering.names import proper_names, proper_names_in_html


@dataclass
class Opening:
    """The opening in plain text. A key figure is a `label` and a `value`, worded as on the page."""

    subtitle: str = ""
    warnings: list[str] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)
    key_figures: list[dict[str, str]] = field(default_factory=list)


class Notebook:
    """Is `opening` to a template. Its methods return what is to stand on the page."""

    def __init__(self, findings: list[Row]) -> None:
        self.opening = Opening()
        self._unshown = findings

    def take_findings(self) -> list[Row]:
        """Return the rows of `findings` the first time, and none after: a page shows them once, whoever asks."""
        rows, self._unshown = self._unshown, []
        for row in rows:
            texts = self.opening.findings if row["severity"] == "note" else self.opening.warnings
            texts.append(_plain(Markup("{} {}").format(row["message"], with_code(row["remedy"] or ""))))
        return rows

    def subtitle(self, text: Markup) -> Markup:
        """Note the subtitle."""
        self.opening.subtitle = _plain(text)
        return text

    def warning(self, text: Markup) -> Markup:
        """Note a warning that a template words itself."""
        self.opening.warnings.append(_plain(text))
        return text

    def paragraph(self, text: Markup) -> Markup:
        """Note a paragraph of the findings. One without words is left out."""
        if not (words := _plain(text)):
            return Markup()
        self.opening.findings.append(words)
        return Markup("<p>{}</p>\n").format(text)

    def key_figure(self, value: str, label: str, unit: str) -> str:
        """Note a key figure."""
        self.opening.key_figures.append({"label": proper_names(str(label)), "value": f"{value} {unit}".strip()})
        return ""


def _plain(text: Markup) -> str:
    """Return a sentence as the page shows it, without the emphasis."""
    return Markup(proper_names_in_html(str(text))).striptags()
