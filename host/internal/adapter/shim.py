"""Serves a Python file's simulate(x, seed) to asqn. Needs Python 3.7 and nothing else.

stdin:  a JSON line of options, then frames: two uint32 (count, width), and count
        rows of width doubles, each a seed and an x.
stdout: GREETING alone on a line, GREETING and a JSON line of what the file defines,
        then a double for each row. NaN is followed by a uint32 length and that
        many bytes of message.
"""

from __future__ import annotations

import array
import ast
import faulthandler
import functools
import importlib.util
import inspect
import json
import linecache
import math
import os
import random
import struct
import sys
import traceback
import types
from typing import Any, BinaryIO, Callable

GREETING = b"\0asqn-model "


class BadInputError(Exception):
    """The file loads, but what it defines or the options given will not do."""


class NumpySeeder:
    """An import hook, so that numpy is seeded even if first imported in mid-call."""

    def __init__(self) -> None:
        self.seed = 0
        self.reseed: Callable[[int], None] | None = None

    def find_spec(self, name: str, *_: object) -> Any:
        if name != "numpy.random":
            return None
        sys.meta_path.remove(self)
        spec: Any = importlib.util.find_spec(name)
        execute = spec.loader.exec_module

        def execute_and_seed(module: types.ModuleType) -> None:
            execute(module)
            self.attach(module)

        spec.loader.exec_module = execute_and_seed
        return spec

    def attach(self, module: types.ModuleType) -> None:
        self.reseed = module.seed
        module.seed(self.seed)


def take_pipes() -> tuple[BinaryIO, int]:
    """Moves the pipes out of reach of print, input, C libraries and child processes."""
    requests, answers = os.fdopen(os.dup(0), "rb"), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    streams: list[Any] = [sys.stdout, sys.stderr]
    for stream in streams:
        stream.reconfigure(encoding="utf-8", errors="backslashreplace", line_buffering=True)
    return requests, answers


def load(path: str) -> types.ModuleType:
    with open(path, "rb") as file:
        source: bytes | str = file.read()
    if isinstance(source, bytes) and source[:2] in (b"\xff\xfe", b"\xfe\xff"):
        source = source.decode("utf-16")
        linecache.cache[path] = (len(source), None, source.splitlines(True), path)
    name = os.path.splitext(os.path.basename(path))[0]
    # The file keeps its name, which pickle needs, unless that would hide another module.
    if name in sys.modules or not name.isidentifier() or importlib.util.find_spec(name):
        name = "asqn_model"
    sys.path.insert(0, os.path.dirname(path))
    sys.argv = [path]
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__ = path
    exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    return module


def guess_type(text: str) -> object:
    if text.strip().lower() in ("true", "false"):
        return text.strip().lower() == "true"
    for convert in (int, float, ast.literal_eval):
        try:
            return convert(text.strip())
        except (ValueError, SyntaxError, TypeError):
            continue
    return text


def typed(name: str, text: str, parameter: inspect.Parameter | None) -> object:
    """Reads an option as its annotation or its default suggests."""
    value = guess_type(text)
    if parameter is None:
        return value
    annotated = getattr(parameter.annotation, "__name__", parameter.annotation)
    kind = annotated if annotated in ("str", "bool", "int", "float") else type(parameter.default).__name__
    if kind == "str":
        return text
    if kind == "bool":
        if value not in (0, 1):
            raise BadInputError(f"option {name} must be true or false, not {text!r}")
        return bool(value)
    if kind not in ("int", "float"):
        return value
    if isinstance(value, bool) or not isinstance(value, (int, float)):
        raise BadInputError(f"option {name} must be a number such as 0.5 or 1e-3, not {text!r}")
    if kind == "int" and float(value).is_integer():
        return int(value)
    # A default of 1 often stands for a real number; only an annotation insists.
    if annotated == "int":
        raise BadInputError(f"option {name} must be a whole number, not {text!r}")
    return float(value)


def bind(module: types.ModuleType, options: dict[str, str]) -> Callable[..., Any]:
    simulate: Callable[..., Any] | None = getattr(module, "simulate", None)
    if not callable(simulate):
        raise BadInputError("it must define a function simulate(x, seed)")
    try:
        signature = inspect.signature(simulate)
    except ValueError:  # compiled functions may not tell
        return functools.partial(simulate, **{key: guess_type(text) for key, text in options.items()})
    try:
        taken = signature.bind_partial([], 1).arguments
    except TypeError:
        raise BadInputError(f"simulate{signature} must take x and seed as its first two arguments") from None
    rest = [p for p in signature.parameters.values() if p.name not in taken]
    named = {p.name: p for p in rest if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
    takes_any = any(p.kind == p.VAR_KEYWORD for p in rest)
    for key in sorted(options):
        if key in taken or (key not in named and not takes_any):
            raise BadInputError(f"unknown option {key!r}: simulate takes {', '.join(named) or 'no options'}")
    for key, parameter in named.items():
        if parameter.default is parameter.empty and key not in options:
            raise BadInputError(f"simulate needs a value for {key}: give --set {key}=VALUE")
    keywords = {key: typed(key, text, named.get(key)) for key, text in options.items()}
    return functools.partial(simulate, **keywords) if keywords else simulate


def entries(value: Any) -> list[Any]:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, (list, tuple, range)):
        return list(value)
    return [] if value is None else [value]


def numbers(module: types.ModuleType, name: str, none: float | None) -> list[str]:
    value = getattr(module, name, None)
    try:
        items: list[Any] = [none if item is None else item for item in entries(value)]
        return [repr(float(item)) for item in items]
    except (TypeError, ValueError, OverflowError):
        raise BadInputError(f"{name} must be a number or a flat list of numbers, not {value!r:.80}") from None


def define(module: types.ModuleType, before: set[str]) -> dict[str, object]:
    names, maximize = entries(getattr(module, "names", None)), getattr(module, "maximize", False)
    if not all(isinstance(name, str) for name in names):
        raise BadInputError(f"names must be a list of strings, not {module.names!r:.80}")
    if entries(maximize) not in ([True], [False], []):
        raise BadInputError(f"maximize must be True or False, not {maximize!r:.80}")
    return {
        "x0": numbers(module, "x0", None),
        "lower": numbers(module, "lower", -math.inf),
        "upper": numbers(module, "upper", math.inf),
        "names": names,
        "maximize": entries(maximize) == [True],
        "files": own_files(before),
    }


def own_files(before: set[str]) -> list[str]:
    """Lists the newly imported files that belong neither to Python nor to an installed package."""
    library = os.path.dirname(os.__file__) + os.sep
    files = set()
    for name, module in list(sys.modules.items()):
        # Plain attribute access would wake a lazy module.
        path = inspect.getattr_static(module, "__file__", None) if name not in before else None
        if isinstance(path, str) and os.path.isfile(path) and not path.startswith(library):
            files.add(os.path.abspath(path))
    return sorted(path for path in files if path == sys.argv[0] or "-packages" + os.sep not in path)


def explain(error: BaseException) -> str:
    """Gives the exception on the first line, then its traceback without this file's frames."""
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [frame for frame in report.stack if frame.filename != __file__]
    summary = "".join(traceback.format_exception_only(type(error), error)).strip().partition("\n")[0]
    return f"{summary}\n{''.join(report.format()).rstrip()}"


def failure(message: str) -> bytes:
    text = message.encode("utf-8", "backslashreplace")
    if len(text) > 4000:
        text = text[:1000] + b"\n...\n" + text[-2995:]
    return struct.pack("=dI", math.nan, len(text)) + text


def encode(result: Any) -> bytes:
    items = entries(result)
    if len(items) != 1 or isinstance(items[0], complex) or not hasattr(items[0], "__float__"):
        return failure(f"simulate returned {result!r:.200}, but must return one number")
    value = float(items[0])
    return struct.pack("=d", value) if math.isfinite(value) else failure(f"simulate returned {value}")


def serve(simulate: Callable[..., Any], requests: BinaryIO, answers: int, numpy: NumpySeeder) -> None:
    # For a whole number, random.seed only adds checks to its base class's, and clears gauss_next.
    generator: Any = vars(random)["_inst"]
    reseed, pack, write = super(random.Random, generator).seed, struct.Struct("=d").pack, os.write
    for header in iter(lambda: requests.read(8), b""):
        count, width = struct.unpack("=II", header)
        rows = array.array("d", requests.read(8 * count * width)).tolist()
        for at in range(0, len(rows), width):
            numpy.seed = seed = int(rows[at])
            reseed(seed)
            generator.gauss_next = None
            if numpy.reseed:
                numpy.reseed(seed)
            try:
                result = simulate(rows[at + 1 : at + width], seed)
                answer = pack(result) if isinstance(result, float) and math.isfinite(result) else encode(result)
            except Exception as error:
                answer = failure(explain(error))
            while answer:
                answer = answer[write(answers, answer) :]


def main() -> None:
    requests, answers = take_pipes()
    os.write(answers, GREETING + b"\n")
    faulthandler.enable()
    sys.dont_write_bytecode = True
    path, before, numpy = sys.argv[1], set(sys.modules), NumpySeeder()
    options = json.loads(requests.readline()) or {}
    # Random data made while the file loads must be the same in every worker.
    random.seed(0)
    if "numpy.random" in sys.modules:
        numpy.attach(sys.modules["numpy.random"])
    else:
        sys.meta_path.insert(0, numpy)
    with open(answers, "wb", closefd=False) as pipe:
        try:
            module = load(path)
            simulate, definition = bind(module, options), define(module, before)
        except BadInputError as error:
            pipe.write(GREETING + json.dumps({"error": f"{os.path.basename(path)}: {error}"}).encode() + b"\n")
            return
        pipe.write(GREETING + json.dumps(definition).encode() + b"\n")
    serve(simulate, requests, answers, numpy)


if __name__ == "__main__":
    try:
        main()
    except BaseException as fatal:
        print(explain(fatal).partition("\n")[2], file=sys.stderr)
        if isinstance(fatal, ModuleNotFoundError):
            print(f"Install it for {sys.executable}, or pick another interpreter with --python.", file=sys.stderr)
        sys.stdout.flush()
        sys.stderr.flush()
        # A plain exit would wait for the simulator's threads.
        os._exit(fatal.code if isinstance(fatal, SystemExit) and isinstance(fatal.code, int) else 1)
