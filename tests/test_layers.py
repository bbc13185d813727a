"""Imports point one way, and computing loads no widgets."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import nep_widgets as nep

PACKAGE = Path(nep.__file__).parent
LAYERS = ["solver", "laws", "asymptotics", "data", "models", "views", "cli"]
# The lowest layer that may use each library.
LIBRARIES = {
    "threadpoolctl": "laws",
    "pandas": "data",
    "traitlets": "models",
    "ipywidgets": "views",
    "bqplot": "views",
    "matplotlib": "views",
}


def imports(file):
    package = ".".join(["nep_widgets", *file.relative_to(PACKAGE).parts[:-1]])
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ([*module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_down(layer):
    files = [*PACKAGE.glob(f"{layer}/**/*.py"), *PACKAGE.glob(f"{layer}.py")]
    assert files
    for file in files:
        for name in imports(file):
            needed = name[1] if name[0] == "nep_widgets" else LIBRARIES.get(name[0], "solver")
            assert needed in (*LAYERS[: LAYERS.index(layer) + 1], "__version__"), (file, name)


def test_computing_loads_no_widget_or_plotting_library():
    script = """
import sys, nep_widgets as nep
law = nep.EscapeModel(epsilon=1, r=0).distribution
nep.fit(nep.simulate(law.ball, law.start, 50, seed=0), law.ball, law.start)
nep.asymptotics.mean_time(law.ball), law.fastest(5).mean(), dir(nep)
print({"ipywidgets", "bqplot", "matplotlib", "IPython"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_every_public_name_resolves_and_is_seen_by_type_checkers():
    declared = {name[-1] for name in imports(PACKAGE / "__init__.py")}
    assert {*nep.__all__} <= declared & {*dir(nep)}
    assert all(getattr(nep, name).__doc__ for name in nep.__all__)
    with pytest.raises(AttributeError):
        nep.Explore  # noqa: B018
