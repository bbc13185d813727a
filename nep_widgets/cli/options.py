"""Split a command line into the folder and the server's options, each as one `--name=value`.

The server checks the values. It would take the value of `--name value` for a folder, ignore an
unknown `--name` and fail on a repeated option, so those three are settled here.
"""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from traitlets import Bool, Container, Dict, TraitType
from traitlets.config import Configurable

#: With one of these a server answers and exits, without serving.
QUESTIONS = ("--help-all", "--version", "-V")
#: A flag of the command itself, which may stand among JupyterLab's.
NO_SOLUTIONS = "--no-solutions"


class OptionError(ValueError):
    """A command line that the server would misread."""


@dataclass(frozen=True)
class Server:
    """The names that a server accepts on its command line."""

    title: str
    aliases: dict[str, str]
    flags: set[str]
    #: `--name` may be any trait of the class of this name.
    application: str
    #: Options that it would overwrite, and the ones that have the intended effect.
    replaced: dict[str, str]


def jupyterlab() -> Server:
    """Return what JupyterLab accepts."""
    from jupyter_server.serverapp import ServerApp
    from jupyterlab.labapp import LabApp

    defaults: dict[str, Any] = ServerApp.class_traits()
    return Server(
        "JupyterLab",
        aliases=defaults["aliases"].default() | LabApp.aliases,
        flags={*defaults["flags"].default(), *LabApp.flags, NO_SOLUTIONS.removeprefix("--")},
        application="ServerApp",
        replaced={
            f"{app}.default_url": "LabApp.default_url" for app in ("ServerApp", "NotebookApp")
        },
    )


def voila() -> Server:
    """Return what Voila accepts."""
    from voila.app import Voila

    replaced = {f"{kind}IdentityProvider.token": "Voila.token" for kind in ("", "Password")}
    return Server("Voila", Voila.aliases, {*Voila.flags}, "Voila", replaced)


@dataclass
class Option:
    """An option that takes a value."""

    typed: str
    #: The alias or `Class.trait` under which the server gets it.
    name: str
    values: list[str] = field(default_factory=list)


@dataclass
class CommandLine:
    """The parts of a command line. `settings` is keyed by `Class.trait`."""

    positional: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    settings: dict[str, Option] = field(default_factory=dict)

    def options(self) -> list[str]:
        """Return the options, each as one word."""
        settings = self.settings.values()
        return [*self.flags, *(f"--{one.name}={word}" for one in settings for word in one.values)]


def parse(words: Sequence[str], server: Server) -> CommandLine:
    """Split a command line, and raise `OptionError` for an unknown name or a missing value."""
    line, rest = CommandLine(), deque(words)
    while rest:
        word = rest.popleft()
        if word == "--":
            line.positional += rest
            break
        if not _is_option(word):
            line.positional.append(word)
            continue
        if word in QUESTIONS:
            line.flags.append(word)
            continue
        typed, equals, value = word.partition("=")
        name = _full_name(typed, server)
        target = server.aliases.get(name, name)
        has_next = not equals and bool(rest) and not _is_option(rest[0])
        if name in server.flags:
            if name not in server.aliases and equals:
                raise OptionError(f"{typed} takes no value")
            # A few flags also take a value: --token and --token=secret.
            takes_next = has_next and name in server.aliases and _fits(rest[0], target)
            if not (equals or takes_next):
                line.flags.append(f"--{name}")
                continue
        if not (equals or has_next):
            raise OptionError(f"{typed} needs a value: write {typed}=VALUE")
        values = line.settings.setdefault(target, Option(typed, name)).values
        if (trait := _trait(target)) and not isinstance(trait, Container | Dict):
            values.clear()
        values.append(value if equals else rest.popleft())
        # The server would listen on the port modulo 65536, and print a wrong address.
        if target.endswith(".port") and values[-1].isdecimal() and int(values[-1]) > 65535:
            raise OptionError(f"{typed}={values[-1]}: a port is from 0 to 65535")
    return line


def _is_option(word: str) -> bool:
    return word.startswith("-") and not re.fullmatch(r"-[\d.]*", word)


def _fits(word: str, target: str) -> bool:
    return not isinstance(_trait(target), Bool) or word.lower() in ("true", "false", "1", "0")


def _full_name(typed: str, server: Server) -> str:
    """Return the flag, alias or `Class.trait` that an option stands for."""
    name = re.sub("^--?", "", typed)
    if "." in name:
        return server.replaced.get(name, name)
    if name in (names := {*server.aliases, *server.flags}):
        return name
    if typed.startswith("--") and name:
        target = f"{server.application}.{name.replace('-', '_')}"
        if _trait(target):
            return server.replaced.get(target, target)
        if "port".startswith(name):
            return "port"
        if len(completions := [one for one in names if one.startswith(name)]) == 1:
            return completions[0]
    close = get_close_matches(name, sorted(names), n=1, cutoff=0.8)
    remedy = f"Did you mean --{close[0]}?" if close else "--help-all lists its options."
    raise OptionError(f"{server.title} has no option {typed}. {remedy}")


def _trait(target: str) -> TraitType[Any, Any] | None:
    """Return the trait that `Class.trait` names, if the class has been imported."""
    *sections, name = target.split(".")
    for owner in _subclasses(Configurable):
        if [owner.__name__] == sections[-1:] and name in owner.class_traits(config=True):
            return owner.class_traits()[name]
    return None


def _subclasses(base: type[Configurable]) -> Iterator[type[Configurable]]:
    for one in base.__subclasses__():
        yield one
        yield from _subclasses(one)
