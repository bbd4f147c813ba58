"""Values as users type them, in a sweep's specification or after -p."""

import re
from collections.abc import Mapping
from typing import Any

import yaml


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
