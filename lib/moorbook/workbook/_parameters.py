"""Checking parameters: inside a running notebook, and from outside before it starts."""

import ast
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import yaml

from moorbook._errors import InputError, suggestion
from moorbook.workbook.accepts import Rule


def check_parameters(namespace: dict[str, Any], /, **rules: Rule) -> dict[str, Any]:
    """Apply each rule to the variable of its name in `namespace`, which is `globals()`.

    The variables are given their proper types in place, and returned as a dictionary.
    """
    # papermill only warns of a parameter that the notebook lacks, so look at what it injected.
    for source in namespace.get("In", [])[-2:-1]:
        if source.startswith("# Parameters\n"):
            refuse_unknown(assigned(source), rules)
    for name, rule in rules.items():
        if name not in namespace:
            raise InputError(f"Parameter {name} is not set. Run the parameters cell first.")
        try:
            namespace[name] = rule(namespace[name])
        except InputError as error:
            raise InputError(f"Parameter {name} {error}, not {namespace[name]!r:.200}.") from None
    return {name: namespace[name] for name in rules}


def refuse_unknown(names: Iterable[object], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"There is no parameter {name!r}. {suggestion(name, known)}")


def assigned(source: str) -> dict[str, Any]:
    """The names that a cell assigns. A value that is not a literal comes back as None."""
    try:
        statements = ast.parse(re.sub(r"(?m)^[%!].*", "", source)).body
    except SyntaxError as error:
        raise InputError(f"Line {error.lineno} of the parameters cell is not Python.") from None
    values = {}
    for statement in statements:
        match statement:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, value):
                try:
                    values[name] = ast.literal_eval(value) if value else None
                except ValueError:
                    values[name] = None
    return values


class Loader(yaml.SafeLoader):  # type: ignore[misc]
    """YAML as people expect it: 1e-4 is a number, 010 is ten, and dates and 'no' stay text."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        keys = [key.value for key, _ in node.value if isinstance(key.value, str)]
        for key, _ in reversed(node.value):
            if keys.count(key.value) > 1:
                problem = f"{key.value!r} is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
        return super().construct_mapping(node, deep)


Loader.yaml_implicit_resolvers = {}
for _tag, _pattern in {
    "null": r"~|null|Null|NULL|None|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?\d+(_\d+)*",
    "float": r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?",
    "merge": r"<<",
}.items():
    Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"(?:{_pattern})$"), None)
Loader.add_constructor("tag:yaml.org,2002:int", lambda _, node: int(node.value))


def from_command_line(given: Mapping[str, str], defaults: Mapping[str, Any]) -> dict[str, Any]:
    """The values typed after -p that a notebook has a parameter for, in the types they spell."""

    def value(text: str, default: Any) -> Any:
        if isinstance(default, str) or not re.fullmatch(r"[-+.\w]+|\[.*\]", text):
            return text
        try:
            return yaml.load(text, Loader) if text != "-" else text
        except yaml.YAMLError:
            return text

    return {name: value(text, defaults[name]) for name, text in given.items() if name in defaults}
