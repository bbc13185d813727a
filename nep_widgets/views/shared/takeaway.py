"""The menu that hands over what a view shows: as a table, a picture or code."""

import base64
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets

from ...parallel.background import Job
from .widget_state import from_browser

KINDS = {"csv": "text/csv", "svg": "image/svg+xml", "pdf": "application/pdf", "png": "image/png"}
_CHOICES = {
    "Take away…": "",
    "Copy as code": "code",
    "Curves (CSV)": "csv",
    "Figure (SVG)": "svg",
    "Figure (PDF)": "pdf",
    "Figure (PNG)": "png",
}


class Takeaway:
    """A drop-down `menu`, and the `offer` that shows what was asked for."""

    def __init__(self, name: str, file: Callable[[str], bytes], code: Callable[[], str]) -> None:
        self._name, self._file, self.code = name, file, code
        self.menu = widgets.Dropdown(options=[*_CHOICES.items()], description="Take away")
        self.menu.add_class("nep-takeaway").add_class("nep-unlabelled")
        self.offer = widgets.HTML().add_class("nep-offer")
        self._job: Job[str] | None = None
        self.menu.observe(self._make, "value")

    def withdraw(self) -> None:
        """Take back an offer that no longer matches the view."""
        self.menu.value = ""

    def _make(self, change: Any) -> None:
        if self._job:
            self._job.stop()
        self.offer.value = "Preparing…" if change.new else ""
        self._job = job = Job(lambda: self._html(change.new), self._ready) if change.new else None
        if job:
            job.start()
            if not from_browser(self.menu):
                job.wait()

    def _ready(self, job: Job[str]) -> None:
        if job is self._job:
            error = f'<div class="nep-note">{escape(str(job.error))}</div>'
            self.offer.value = job.result or error

    def _html(self, kind: str) -> str:
        if kind == "code":
            return f"Click the code to select it, then copy.<pre>{escape(self.code())}</pre>"
        name, data = f"{self._name}.{kind}", base64.b64encode(self._file(kind)).decode()
        return f'<a download="{name}" href="data:{KINDS[kind]};base64,{data}">Download {name}</a>'
