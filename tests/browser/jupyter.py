"""A real Jupyter server on the loopback address, and Chromium to drive it."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, nullcontext

import nbformat

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
#: JavaScript for the outlines of the curves on the Explorer's tabs.
SHAPES = """() => [...document.querySelectorAll('.nep-tabs path.line')]
    .map(path => path.getAttribute('d')).join()"""
_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
_SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serve(command, folder, port):
    """Run a server until the block ends, with Jupyter's settings and state kept in `folder`."""
    home = folder / ".jupyter"
    for name, values in _SETTINGS.items():
        file = home / "lab" / "user-settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values))
    places = {f"JUPYTER_{name}_DIR": str(home) for name in ("CONFIG", "DATA", "RUNTIME")}
    with (home / "log").open("w") as log:
        server = subprocess.Popen(
            command, cwd=folder, env=os.environ | places, stdout=log, stderr=log
        )
    try:
        deadline = time.monotonic() + 90
        while True:
            assert server.poll() is None, (home / "log").read_text()
            assert time.monotonic() < deadline, "the server did not start"
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.2)
        yield server
    finally:
        server.terminate()
        try:
            server.wait(30)
        except subprocess.TimeoutExpired:
            # Jupyter's server can hang while it shuts its kernels down. The kernels end with it.
            server.kill()
            server.wait()


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_FLAGS)
        yield browser
        browser.close()


def new_page(browser, width=1280, height=1000):
    page = browser.new_page(viewport={"width": width, "height": height})
    page.set_default_timeout(90_000)
    #: What the page has logged as an error, or has thrown.
    page.errors = errors = []
    page.on("console", lambda line: line.type == "error" and errors.append(line.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    return page


class Lab:
    def __init__(self, browser, folder, address, token):
        self.browser, self.folder, self.address, self.token = browser, folder, address, token
        self.pages = []

    def run(self, *cells, width=1280, height=1000):
        """Return a page on a new notebook whose cells have been run."""
        name = f"{secrets.token_hex(4)}.ipynb"
        notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)])
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, self.folder / name)
        return self.open(name, width, height)

    def open(self, name, width=1280, height=1000):
        self.pages.append(page := new_page(self.browser, width, height))
        page.goto(
            f"{self.address}/lab/workspaces/{secrets.token_hex(4)}/tree/{name}?token={self.token}"
        )
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status"
            " == 'idle'"
        )
        command(page, "notebook:run-all-cells")
        return page


def command(page, name, arguments=None):
    page.evaluate(
        "async ([name, args]) => { await jupyterapp.commands.execute(name, args) }",
        [name, arguments or {}],
    )


def run_cell(page, index, source):
    """Replace a cell's code and start it, without waiting for its end."""
    page.evaluate(
        """([index, source]) => {
            const notebook = jupyterapp.shell.currentWidget.content;
            notebook.activeCellIndex = index;
            notebook.activeCell.model.sharedModel.setSource(source);
            jupyterapp.commands.execute('notebook:run-cell');
        }""",
        [index, source],
    )


def interrupt(page):
    """Stop the running cell and wait for its end: a cell sent on its traceback is aborted."""
    page.evaluate(
        """async () => {
            const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
            // Python drops an interrupt that lands in a finaliser, so press again as a user would.
            const again = setInterval(() => kernel.interrupt(), 15000);
            await kernel.interrupt();
            await Promise.race([
                kernel.requestKernelInfo(),
                new Promise((_, fail) => setTimeout(fail, 90000, 'the cell runs on')),
            ]).finally(() => clearInterval(again));
        }"""
    )


@contextmanager
def lab(folder, browser=None):
    port, token = free_port(), secrets.token_hex(16)
    options = [f"--port={port}", f"--IdentityProvider.token={token}", "--ip=127.0.0.1"]
    options += ["--no-browser", "--allow-root", "--expose-app-in-browser"]
    options += ["--LabApp.extension_manager=readonly", "--ServerApp.port_retries=0"]
    with (
        serve([sys.executable, "-m", "jupyterlab", *options], folder, port),
        nullcontext(browser) if browser else chromium() as browser,
    ):
        yield Lab(browser, folder, f"http://127.0.0.1:{port}", token)


def drag(page, handle, dx, dy, steps=8):
    handle.scroll_into_view_if_needed()
    box = handle.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + dx, y + dy, steps=steps)
    page.mouse.up()
