"""What programs can rely on: the API, the hooks, the commands, their JSON and the editor's routes.

Each release's surface is kept in `tests/releases/`, since a clone may lack the history.
To record one, run `python tests/surface.py COMMIT` in a clone that has that commit.

A surface maps a name to what it is. The API is inspected at run time, because it is re-exported
lazily and attrs writes its constructors.
"""

import ast
import contextlib
import enum
import importlib
import inspect
import io
import json
import pkgutil
import re
import shlex
import subprocess
import sys
import tarfile
import tempfile
import textwrap
from pathlib import Path

RELEASES = Path(__file__).with_name("releases")
INSTALLED_NAMES = {"plugins": "hepta_kit_plugins", "rulesets": "hepta_kit_rulesets"}
PROTOCOLS = {"__call__", "__contains__", "__getitem__", "__iter__", "__len__", "_repr_svg_"}
VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")
REQUIRED = "required"

# These are run in order in one folder. Some fail on purpose, so that their lists have items.
JSON_COMMANDS = """
check margenstern6
rules new mine.toml --from margenstern6
rules add mine.toml W-WBYYMYY:W
rules set mine.toml 3 B
rules remove mine.toml 275
rules fmt mine.toml
rules show mine.toml 152 17
rules find mine.toml Y-BWWYWWW
rules diff mine.toml margenstern6-complete
rules complete margenstern6
rules new small.toml --from pulse
rules remove small.toml 2
rules synthesize small.toml --attempts 1 --write
rules prune small.toml
run --soup 1 --radius 3 --rules life --steps 2 -o before.toml
run before.toml --rules life --steps 1 -o after.toml
run --soup 1 --radius 2 --rules margenstern6 --steps 1
rules new inferred.toml --states 01
rules infer inferred.toml before.toml after.toml
explain margenstern6-complete 1(6) --step 5 --scenario "increment 1"
export text life -o life.txt
import life.txt -o imported.toml
report pulse -o report
prove four-states --program move -o proof
prove margenstern6 --program move -o no-proof
machine run move --set a=1 --events
machine build move --set a=1 -o move.toml
machine window move --set a=1 --at 20 --span 1 --radius 2
plugins
plugins new my-bend -o my-bend
""".strip().splitlines()
# The keys of these objects are the user's cells, states, registers and gadgets.
KEYED_BY_DATA = {"cells", "frames", "population", "registers", "marks"}


def default_of(value):
    if value is inspect.Parameter.empty:
        return REQUIRED
    if isinstance(value, enum.Enum):
        value = value.value
    if isinstance(value, tuple):
        return f"({', '.join(map(default_of, value))})"
    if inspect.isclass(value):
        return value.__name__  # Its module is private, and may change.
    return repr(value) if isinstance(value, int | float | str | None) else "an object"


def signature_of(function, kind=None):
    parameters = inspect.signature(function).parameters.values()
    return [
        [each.name, kind or each.kind.name, default_of(each.default)]
        for each in parameters
        if each.name not in ("self", "cls")
    ]


def assigned_attributes(kind):
    """The names that a class declares with a type, or that its methods assign to `self`."""
    yield from inspect.get_annotations(kind)
    for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(kind)))):
        is_assigned = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
        if is_assigned and ast.unparse(node.value) == "self":
            yield node.attr


def members_of(kind):
    """The public methods and attributes of a class, with those that it inherits from ours."""
    own_classes = [base for base in kind.__mro__ if not is_standard(base)]
    names = {name for base in own_classes for name in (*vars(base), *assigned_attributes(base))}
    for name in names:
        if name.startswith("_") and name not in PROTOCOLS:
            continue
        member = getattr(kind, name, None)
        if inspect.isfunction(member) or inspect.ismethod(member):
            yield name, signature_of(member)
        elif isinstance(member, enum.Enum):
            yield name, repr(member.value)
        else:
            yield name, "attribute"
    for name in getattr(kind, "__abstractmethods__", ()):
        yield f"{name} must be overridden", "obligation"


def is_standard(kind):
    return kind.__module__.partition(".")[0] in sys.stdlib_module_names


def python_surface(module):
    """The names that a module exports, with their members and signatures."""
    for name in module.__all__:
        path = f"{module.__name__}.{name}"
        thing = getattr(module, name)
        if inspect.isfunction(thing):
            yield path, signature_of(thing)
        elif inspect.isclass(thing):
            yield path, "class"
            # Cells are documented as never to be constructed.
            if name != "Cell" and inspect.isfunction(thing.__init__):
                yield f"{path}()", signature_of(thing.__init__)
            for base in thing.__mro__[1:]:
                if base.__name__ in module.__all__ or issubclass(base, Exception):
                    yield f"{path} is a {base.__name__}", "base"
            for member, description in members_of(thing):
                yield f"{path}.{member}", description
        else:
            yield path, "attribute"


def plugin_surface():
    """The hooks, and what the bundled plugins offer with its options."""
    import hepta_kit as hk
    import hepta_kit_plugins
    from hepta_kit.hooks import specs

    for name, hook in vars(specs).items():
        if hasattr(hook, "hepta_kit_spec"):
            yield f"hook {name}", signature_of(hook)
    plugins = hk.Plugins()
    for module in pkgutil.iter_modules(hepta_kit_plugins.__path__):
        plugins.register(importlib.import_module(f"hepta_kit_plugins.{module.name}"), module.name)
    for kind in ("exporters", "importers", "engines"):
        for name, offer in getattr(plugins, kind).items.items():
            options = [[x.name, "KEYWORD_ONLY", default_of(x.default)] for x in offer.options]
            yield f"{kind} {name}", options


def command_surface(command, path="hepta"):
    parameters = []
    for each in command.params:
        default = REQUIRED if each.required else default_of(each.default)
        if each.param_type_name == "argument":
            parameters.append([each.name, "POSITIONAL_ONLY", default])
            continue
        for flag in (*each.opts, *each.secondary_opts):
            spelled = flag if each.is_flag else f"{flag} VALUE"
            parameters.append([spelled, "KEYWORD_ONLY", default])
    yield path, parameters
    for name, inner in getattr(command, "commands", {}).items():
        yield from command_surface(inner, f"{path} {name}")


def editor_surface():
    """The editor's routes, and the arguments of each request."""
    from hepta_kit.editor import requests, server, service

    for route in server.create_app(None, "token").routes:
        for method in getattr(route, "methods", None) or ["GET"]:
            yield f"editor {method} {route.path}", "route"
    yield "editor /api/export", signature_of(service.Service.export, "KEYWORD_ONLY")
    for name, handler in {**requests.COMMANDS, **requests.QUERIES}.items():
        arguments = signature_of(handler, "KEYWORD_ONLY")
        yield f"editor /api/{name}", [each for each in arguments if each[0] != "work"]


def keys_of(value, path):
    """Yield the path and the type of every value inside some JSON. A null has no type to keep."""
    if value is not None:
        kind = "number" if type(value) in (int, float) else type(value).__name__
        yield f"{path} is a {kind}", "key"
    if isinstance(value, list):
        for item in value:
            yield from keys_of(item, f"{path}[]")
    elif isinstance(value, dict) and path.rpartition(".")[2].rstrip("[]") not in KEYED_BY_DATA:
        for key, item in value.items():
            yield from keys_of(item, f"{path}.{key}")


def printed_by(arguments):
    from hepta_kit.cli.app import main

    out = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with contextlib.redirect_stdout(out), contextlib.suppress(SystemExit):
        main(arguments)
    return out.buffer.getvalue()


def is_json_key(path):
    return " --json " in path


def json_surface():
    """Run the commands that take `--json`, and return the type of each key that they print."""
    surface = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for line in JSON_COMMANDS:
            printed = printed_by([*shlex.split(line), "--json"])
            command = re.match(r"(rules |machine |plugins )?\w+", line)[0]
            surface.update(keys_of(json.loads(printed), f"hepta {command} --json $"))
    return surface


def current_surface():
    """The surface of whichever `hepta_kit` is imported."""
    import typer.main

    import hepta_kit.testing
    from hepta_kit.cli.app import app

    return {
        **dict(python_surface(hepta_kit)),
        **dict(python_surface(hepta_kit.testing)),
        **dict(plugin_surface()),
        **dict(command_surface(typer.main.get_command(app))),
        **dict(editor_surface()),
    }


def breaks(old, new):
    """Every way in which a program written for the old surface could fail on the new one."""
    for path, was in old.items():
        if was == "obligation":
            continue
        if path not in new:
            yield f"{path}: is gone"
        elif isinstance(was, list) and isinstance(new[path], list):
            yield from (f"{path}: {fault}" for fault in signature_breaks(was, new[path]))
        elif was != new[path]:
            yield f"{path}: has changed"
    for path, now in new.items():
        owner = path.rpartition(".")[0]
        if now == "obligation" and owner in old and path not in old:
            yield f"{path}: is new"


def signature_breaks(old, new):
    """Every way in which a call that suits the old parameters could go wrong with the new."""
    new_places = {name: place for place, (name, _, _) in enumerate(new)}
    kept = set()
    for place, (name, kind, default) in enumerate(old):
        # No caller can spell the name of these, so only their places count.
        is_nameless = kind == "POSITIONAL_ONLY" or kind in VARIADIC
        if is_nameless:
            same_kind = [index for index, each in enumerate(new) if each[1] == kind]
            rank = [each[1] for each in old[:place]].count(kind)
            new_place = same_kind[rank] if rank < len(same_kind) else None
        else:
            new_place = new_places.get(name)
        if new_place is None:
            yield f"{name} is gone"
            continue
        kept.add(new_place)
        _, new_kind, new_default = new[new_place]
        if new_kind not in (kind, "POSITIONAL_OR_KEYWORD"):
            yield f"{name} is passed in another way"
        elif kind == "POSITIONAL_OR_KEYWORD" and new_place != place:
            yield f"{name} has moved"
        if new_default == REQUIRED != default:
            yield f"{name} is now required"
        elif default not in (REQUIRED, new_default):
            yield f"{name} has another default"
    for place, (name, kind, default) in enumerate(new):
        if place not in kept and default == REQUIRED and kind not in VARIADIC:
            yield f"{name} is new and required"


def record(commit):
    """Write the surface of a commit, with a line for each name."""
    archive = subprocess.check_output(["git", "archive", commit], cwd=RELEASES.parents[1])
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        for source, installed in INSTALLED_NAMES.items():
            Path(folder, source).rename(Path(folder, installed))
        # The commit's packages come before the installed ones.
        sys.path.insert(0, folder)
        surface = current_surface() | json_surface()
        assert sys.modules["hepta_kit"].__file__.startswith(folder)
    lines = [f"{json.dumps(path)}: {json.dumps(surface[path])}" for path in sorted(surface)]
    (RELEASES / f"{commit}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


if __name__ == "__main__":
    record(sys.argv[1])
