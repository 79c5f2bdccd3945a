"""The solver spells its keys in camel case, and Python in snake case."""

import re
from functools import lru_cache
from typing import TypeAlias

Json: TypeAlias = "None | bool | int | float | str | list[Json] | dict[str, Json]"


@lru_cache(maxsize=512)
def snake(name: str) -> str:
    return re.sub(r"(?<=[a-z])[A-Z]", lambda capital: f"_{capital[0].lower()}", name)


def camel(name: str) -> str:
    return re.sub(r"(?<=[a-z])_([a-z])", lambda letter: letter[1].upper(), name)


class Keys(dict[str, object]):
    """A dict with the solver's keys, which also answers to their snake case."""

    def __missing__(self, key: str) -> object:
        if key in self:
            return self[camel(key)]
        raise KeyError(key)

    def __contains__(self, key: object) -> bool:
        return isinstance(key, str) and super().__contains__(camel(key))

    def get(self, key: str, default: object = None) -> object:
        return self[key] if key in self else default

    def __setitem__(self, key: str, value: object) -> None:
        super().__setitem__(camel(key), value)
