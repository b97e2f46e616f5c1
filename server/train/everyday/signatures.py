"""A template's signature, with its parameters in varied order and under varied names."""

import re
import tomllib
from dataclasses import dataclass
from random import Random

from .english import camel, plural, words_of
from .imports import RESERVED
from .syntax import rename, split_outside_brackets, tokens
from .templates import DATA
from .terms import PLACEHOLDER, Binding

PARAMETERS: dict[str, list[str]] = tomllib.loads((DATA / "parameters.toml").read_text())
CLASSES_OF_INT = {"Eq", "Ord", "Show", "Num", "Integral"}


@dataclass
class Signature:
    context: str
    parameters: list[tuple[str, str]]
    result: str

    @staticmethod
    def parse(text: str) -> "Signature":
        *context, rest = split_outside_brackets(text, " => ")
        *written, result = split_outside_brackets(rest, " -> ")
        pairs = [it.partition(":")[::2] for it in written]
        parameters = [(name, type or PARAMETERS[name][0]) for name, type in pairs]
        return Signature("".join(context), parameters, result)

    def __str__(self) -> str:
        arrows = " -> ".join([*(type for _, type in self.parameters), self.result])
        return f"{self.context} => {arrows}" if self.context else arrows

    def is_telling(self) -> bool:
        """A function among the parameters and a generic result leave a body little choice."""
        is_generic = any(len(it) == 1 and it.islower() for it in tokens(self.result))
        return is_generic and any("->" in type for _, type in self.parameters)

    def shuffle(self, random: Random) -> None:
        """Parameters of one type keep their order, since only that tells them apart."""
        types = [type for _, type in self.parameters]
        random.shuffle(types)
        rest = self.parameters
        self.parameters = [rest.pop([it for _, it in rest].index(type)) for type in types]

    def specialise(self) -> None:
        """Puts `Int` for `a`, as a program that needs no more does."""
        if tokens(self.context) <= CLASSES_OF_INT | {"a"} and "b" not in tokens(str(self)):
            self.context, self.result = "", rename(self.result, {"a": "Int"})
            self.parameters = [(name, rename(it, {"a": "Int"})) for name, it in self.parameters]


def variable_names(
    variables: dict[str, str], binding: Binding, taken: set[str], random: Random
) -> dict[str, str]:
    """A new name for each of `variables`, which come with their types."""
    names: dict[str, str] = {}
    # Lists of one length are read at one place, so that `low` goes with `high`.
    places: dict[int, int] = {}
    for variable, type in variables.items():
        choices = PARAMETERS.get(variable, ["", variable])[1].split()
        place = places.setdefault(len(choices), random.randrange(len(choices)))
        noun = _noun(type, binding)
        for choice in choices[place:] + choices[:place]:
            name = choice.replace("%s", plural(noun)).replace("%", noun).replace("^", noun[0])
            name = camel(name)
            is_free = name not in taken and name not in RESERVED and name not in names.values()
            if name == variable or is_free:
                names[variable] = name
                break
    return names


def letters(signature: Signature, taken: set[str], random: Random) -> dict[str, str]:
    """A letter for each parameter with a longer name: its initial, or the next of a series."""
    names: dict[str, str] = {}
    series, by_initials = random.choice(["fghkmnpqruvw", "abcdeijlotuz"]), random.random() < 0.5
    for variable in (it for it, _ in signature.parameters if len(it) > 2):
        initial = words_of(variable).split()[-1][0]
        choices = initial * by_initials + series
        free = (it for it in choices if it not in taken and it not in names.values())
        names[variable] = next(free, variable)
    return names


def _noun(type: str, binding: Binding) -> str:
    if not (found := PLACEHOLDER.findall(type)):
        return "value"
    key, form = found[-1]
    term = binding[key.lower()]
    noun = term.forms[{"Item": "one", "Key": "key"}[form]] if form else term.words
    return re.sub(r"[^a-z ]", "", noun)
