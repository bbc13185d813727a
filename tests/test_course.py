"""The lessons' form and their folded solutions. Their saved outputs are checked by nbval."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

import nep_widgets as nep
from tests.refresh_notebooks import NOTEBOOKS, WIDGET

every_lesson = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@every_lesson
def test_a_lesson_can_be_read_without_a_kernel(path):
    notebook, text = nbformat.read(path, 4), path.read_text(encoding="utf-8")
    assert "**Aims.**" in notebook.cells[0].source
    assert "**Duration.**" in notebook.cells[0].source
    assert "image/png" in text
    assert WIDGET not in text
    assert len(text) < 800_000
    for link in re.findall(r"\]\((\w+\.ipynb)\)", text):
        assert (path.parent / link).exists()


@every_lesson
def test_each_solution_passes_its_check(path):
    notebook, cells, solutions = nbformat.read(path, 4), [], []
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cells.append(cell)
        elif "<summary>Solution" in cell.source:
            (code,) = re.findall(r"```python\n(.*?)```", cell.source, re.DOTALL)
            solutions.append(nbformat.v4.new_code_cell(code))
            cells.append(solutions[-1])
    # Still pictures take most of a lesson's time, and nbval has already drawn them.
    plain = nbformat.v4.new_code_cell("get_ipython().ast_node_interactivity = 'none'")
    notebook.cells = [plain, *cells]
    NotebookClient(notebook, kernel_name="python3", timeout=300).execute()
    assert solutions
    for solution in solutions:
        assert "".join(output.get("text", "") for output in solution.outputs).endswith("Right.\n")


def test_check(capsys):
    for value in (float("nan"), None, 1.01, 0.9):
        nep.check(value, 1)
    lines = ["No answer yet.", "No answer yet.", "Right.", "Not yet: the checked value is too low."]
    assert capsys.readouterr().out.splitlines() == lines
