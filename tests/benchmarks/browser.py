"""In Chromium: from a slider's move to the redrawn curve, against a bare bqplot figure."""

import statistics
import tempfile
from pathlib import Path

from tests.browser import jupyter

# The callback computes nothing: it sends one of two curves that were made beforehand.
_BARE = """
import itertools, bqplot as bq, ipywidgets as widgets, numpy as np
t = np.geomspace(1e-4, 1e3, 400)
curves = itertools.cycle([2 / (1 + t), 1 / (1 + t)])
scales = {"x": bq.LogScale(min=1e-4, max=1e3), "y": bq.LogScale(min=1e-4, max=10)}
line = bq.Lines(x=t, y=1 / (1 + t), scales=scales)
axes = [bq.Axis(scale=scales["x"]), bq.Axis(scale=scales["y"], side="left")]
slider = widgets.FloatLogSlider(0.1, min=-3, max=0.5, step=0.02).add_class("nep-epsilon")
slider.observe(lambda change: setattr(line, "y", next(curves)), "value")
widgets.VBox([slider, bq.Figure(marks=[line], axes=axes)]).add_class("nep-tabs")
"""
# One key press, timed until the frame after the thickest curve has changed.
_STEP = """async () => {
    const width = path => parseFloat(getComputedStyle(path).strokeWidth);
    const lines = [...document.querySelectorAll('.nep-tabs path.line')]
        .filter(path => width(path) < 5).sort((a, b) => width(b) - width(a));
    const changed = new Promise(done => new MutationObserver((_, self) => {
        self.disconnect();
        requestAnimationFrame(() => setTimeout(done));
    }).observe(lines[0], {attributeFilter: ['d']}));
    const start = performance.now();
    document.querySelector('.nep-epsilon .noUi-handle')
        .dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowLeft'}));
    await changed;
    return performance.now() - start;
}"""


def latency(lab, cell):
    page = lab.run(cell)
    page.wait_for_selector(".nep-tabs path.line[d]", state="attached")
    page.wait_for_timeout(3000)
    spent = []
    for _ in range(40):
        spent.append(page.evaluate(_STEP))
        page.wait_for_timeout(150)
    page.close()
    return statistics.median(spent[5:])


def main():
    with tempfile.TemporaryDirectory() as folder, jupyter.lab(Path(folder)) as lab:
        bare = latency(lab, _BARE)
        print(f"bare bqplot figure: {bare:.0f} ms")
        for method, target in (("sca", 1.5), ("exact", 2)):
            cell = f"import nep_widgets as nep\nnep.Explorer(kappa=10, method={method!r})"
            spent = latency(lab, cell)
            print(f"Explorer, {method}: {spent:.0f} ms, {spent / bare:.2f} times (target {target})")
