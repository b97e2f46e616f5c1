"""From a template and its terms to the text of its definitions."""

import re
import textwrap
from dataclasses import dataclass
from random import Random

from .english import camel, choose, sentence
from .imports import RESERVED
from .signatures import PARAMETERS, Signature, letters, variable_names
from .spelling import local_names, respell
from .syntax import rename, tokens
from .templates import Function, Template
from .terms import Binding, fill, fill_code

COMMENTED = 0.6
SHUFFLED = 0.25
SPECIALISED = 0.15
# Of the functions whose type says what they do. These get no telling word: no name, no comment.
TERSE = 0.2
TERSE_NAMES = ["f", "g", "h", "go", "aux", "fun", "op", "foo", "ex1", "ex2", "helper", "thing"]
TRIES_FOR_A_NAME = 6


@dataclass
class Definition:
    # For an instance, its first line.
    name: str
    code: str
    comment: str = ""
    signature: str = ""

    def __str__(self) -> str:
        return "\n".join(part for part in (self.comment, self.signature, self.code) if part)


def roles_text(template: Template) -> str:
    """All that may hold a role. A parameter such as `rs` has one in its implied type."""
    signatures = (str(Signature.parse(it.signature)) for it in template.functions)
    return "\n".join([template.text, *signatures])


def instantiate(
    template: Template, binding: Binding, spelling: int, taken: set[str], random: Random
) -> list[Definition] | None:
    """`None` if it cannot do without a name in `taken`."""
    definitions: list[Definition] = []
    if template.declaration:
        own = tokens(template.declaration)
        names = local_names(own, taken | own, random)
        code = fill_code(rename(template.declaration, names), binding)
        definitions.append(Definition(code.partition("\n")[0].split(" => ")[-1], code))
        if definitions[0].name in taken:
            return None
    helper = ""
    for function in template.functions:
        body = function.spellings[min(spelling, len(function.spellings) - 1)]
        own = tokens(body) | {name for name, _ in Signature.parse(function.signature).parameters}
        # A variable of the template would hide the field or the helper.
        needed = {helper, *(it.code for it in binding.values() if it.code[0].islower())}
        if needed & own:
            return None
        taken = taken | {it.name for it in definitions}
        is_telling = Signature.parse(function.signature).is_telling()
        is_terse = is_telling and len(template.functions) == 1 and random.random() < TERSE
        wordings = TERSE_NAMES if is_terse else function.names
        if (name := _name(wordings, binding, taken | own, random)) is None:
            return None
        is_called = "$self" in body or (len(template.functions) > 1 and not helper)
        helper = helper or name
        body = body.replace("$self", name).replace("$helper", helper)
        definition = _define(name, function, body, binding, is_called, taken | own, random)
        definition.comment = "" if is_terse else definition.comment.replace("$helper", helper)
        definitions.append(definition)
    return definitions


def _name(wordings: list[str], binding: Binding, taken: set[str], random: Random) -> str | None:
    for _ in range(TRIES_FOR_A_NAME):
        name = camel(fill(choose(random.choice(wordings), random), binding, "name"))
        if name not in taken and name not in RESERVED:
            return name
    return None


def _define(
    name: str,
    function: Function,
    body: str,
    binding: Binding,
    is_called: bool,
    taken: set[str],
    random: Random,
) -> Definition:
    signature, has_clauses = Signature.parse(function.signature), body.startswith(">")
    comment = choose(random.choice(function.comments), random)
    has_rank = "forall" in function.signature
    if not (is_called or has_rank):
        counts_arguments = re.search(r"\b(second|argument)\b", comment)
        if random.random() < SHUFFLED and not (has_clauses or counts_arguments):
            signature.shuffle(random)
        if random.random() < SPECIALISED and name not in TERSE_NAMES:
            signature.specialise()

    variables = {} if has_clauses else dict(signature.parameters)
    if "thing" in binding and "r" in tokens(body):
        variables.setdefault("r", PARAMETERS["r"][0])
    if name in TERSE_NAMES:
        names = letters(signature, taken | {name}, random)
    else:
        names = variable_names(variables, binding, taken | {name}, random)
    others = tokens(body) - {name, *variables, *names}
    names |= local_names(others, taken | {name, *names.values()}, random)
    body = fill_code(rename(body, names), binding)
    parameters = [names.get(it, it) for it, _ in signature.parameters]

    mentions_parameter = "@" in comment
    quote = random.choice(["@", "@", "", "'"])
    comment = re.sub(r"@(\w+)@", lambda it: quote + names.get(it[1], it[1]) + quote, comment)
    comment = _haddock(sentence(fill(comment, binding, "comment"), random), random)
    if random.random() > COMMENTED and not function.needs_comment:
        comment, mentions_parameter = "", False

    if has_clauses:
        code = re.sub(r"^>", name, body, flags=re.MULTILINE)
    elif body.startswith("|"):
        code = " ".join([name, *parameters]) + re.sub(r"(^|\n)\|", "\n  |", body)
    else:
        body = body.removeprefix("=").lstrip(" ")
        if "\n" not in body and not has_rank:
            fewer, respelled = respell(parameters, body, random)
            if fewer == parameters or not mentions_parameter:
                parameters, body = fewer, respelled
        code = " ".join([name, *parameters, "=", body]).replace(" \n", "\n")
    return Definition(name, code, comment, f"{name} :: {fill_code(str(signature), binding)}")


def _haddock(text: str, random: Random) -> str:
    if random.random() < 0.04:
        return f"{{- | {text} -}}"
    return textwrap.fill(text, 80, initial_indent="-- | ", subsequent_indent="-- ")
