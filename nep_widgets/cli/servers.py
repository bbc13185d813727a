"""JupyterLab and Voila, set up for a class."""

from contextlib import suppress
from functools import partial
from typing import Any

from ..course import handout

# Above the reader's limit of 250 MB, so that a larger file gets the reader's message.
# Tornado's default is 10 MiB. binder/postBuild and docs/teaching.md repeat the number.
_MAX_MESSAGE_BYTES = 300_000_000
# A kernel of the app ends when no page has been connected to it for ten minutes, even if it is
# busy. That of an open page stays, since its setting would be lost.
_CULLING = {"cull_idle_timeout": 600, "cull_interval": 60, "cull_busy": True}


def _allow_large_uploads(settings: dict[str, Any]) -> int:
    """Set Tornado's limit on a message unless the user has set one, and return the limit."""
    name = "websocket_max_message_size"
    # Written as name=value on the command line, the user's limit arrives as text.
    settings[name] = int(float(settings.get(name, _MAX_MESSAGE_BYTES)))
    return settings[name]


def open_lab(arguments: list[str]) -> None:
    from jupyter_core.application import NoStart
    from jupyterlab.labapp import LabApp

    # Given as options, the limit and the hook would replace the user's own settings.
    server = LabApp.initialize_server(arguments)
    if not server.generate_config:
        _allow_large_uploads(server.web_app.settings)
        # The extension in course/launch runs no other code unasked.
        page = server.web_app.settings.setdefault("page_config_data", {})
        page["nepTourCode"] = handout.first_code(handout.lessons()[0])
        server.contents_manager.register_pre_save_hook("nep_widgets.course.saving.keep_pictures")
    with suppress(NoStart):
        server.start()


def serve_app(arguments: list[str]) -> None:
    import voila.app
    from voila.tornado.handler import TornadoVoilaHandler

    class Page(TornadoVoilaHandler):
        async def get(self, path: str | None = None) -> None:
            # Reading the token sets its cookie. A page that is closed or reloaded asks for the end
            # of its kernel, and without that cookie it is refused.
            _ = self.xsrf_token
            await super().get(path)

    class Voila(voila.app.Voila):  # the name is that of its section in options and config files
        def init_settings(self) -> Any:
            for name, value in _CULLING.items():
                self.config.MappingKernelManager.setdefault(name, value)
            return super().init_settings()

        def init_handlers(self) -> list[Any]:
            return [
                (pattern, Page if handler is TornadoVoilaHandler else handler, *rest)
                for pattern, handler, *rest in super().init_handlers()
            ]

        def listen(self) -> None:
            limit = _allow_large_uploads(self.app.settings)
            # A client may send a message as one frame, and Tornado buffers 100 MB by default.
            buffer = max(limit, _MAX_MESSAGE_BYTES)
            self.app.listen = partial(self.app.listen, max_buffer_size=buffer)
            super().listen()

    Voila.launch_instance(arguments)
