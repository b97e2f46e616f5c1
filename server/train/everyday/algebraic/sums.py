"""Functions with a clause for each constructor of a sum type."""

from collections.abc import Callable, Iterator

from ..english import camel, plural
from .shapes import Constructor, Shape, atom, lines


def heading(shape: Shape) -> str:
    first, *rest = (it.applied(field.type for field in it.fields) for it in shape.constructors)
    declaration = [f"data {shape.type}", f"  = {first}", *(f"  | {it}" for it in rest)]
    return f"== {shape.name} {shape.name}Types\n" + lines("!", declaration)


def blocks(shape: Shape) -> Iterator[str]:
    yield _fold(shape, is_subject_last=True)
    yield _fold(shape, is_subject_last=False)
    yield _tag(shape)
    # Those of every constructor would crowd out the folds and the instances.
    for constructor in shape.constructors[-2:]:
        yield from _about(shape, constructor)
    if any(it.type == shape.type for it in shape.fields):
        yield from _recursive(shape)
    elif not shape.has_parameter:
        yield _codec(shape)


def _parts(shape: Shape, constructor: Constructor) -> list[str]:
    return [it.name for it in constructor.fields if it.type == shape.type]


def _fold(shape: Shape, is_subject_last: bool) -> str:
    def handler(constructor: Constructor) -> str:
        types = ["b" if it.type == shape.type else it.type for it in constructor.fields]
        return f"on{constructor.name}:" + (f"({' -> '.join([*types, 'b'])})" if types else "b")

    def arranged(handlers: list[str], subject: str) -> list[str]:
        return [*handlers, subject] if is_subject_last else [subject, *handlers]

    def clauses(call: str, head: str) -> Iterator[str]:
        for it in shape.constructors:
            names, parts = shape.variables(it), _parts(shape, it)
            arguments = [f"({call.format(name)})" if name in parts else name for name in names]
            yield head.format(it.pattern(names)) + " ".join([f"on{it.name}", *arguments])

    passed = " ".join(arranged([f"on{it.name}" for it in shape.constructors], "{}"))
    parameters = arranged([*map(handler, shape.constructors)], f"subject:{shape.type}")
    noun = shape.words
    # The type alone says that it is a fold, so some names say nothing.
    names = f"(fold|reduce|match|cata|run|with) {noun} | (walk|visit|process|combine|go through)"
    return f"""{names} :: {" -> ".join([*parameters, "b"])}
-- (fold|collapse|take apart) a {noun}, with (a function|one argument) for each constructor
{lines(">", clauses(f"$self {passed}", f"{passed} = "))}
= case subject of
{lines(" ", clauses(f"$self {passed}", "{} -> "))}"""


def _tag(shape: Shape) -> str:
    def clause(it: Constructor) -> str:
        spellings = [it.words, it.name, it.words.upper()]
        return f'{it.pattern("_" for _ in it.fields)} = "{{{";".join(spellings)}}}"'

    noun = shape.words
    return f"""{noun} (tag|kind|name) | (tag|kind) of {noun} :: subject:{shape.type} -> String
-- the (name|tag) of the constructor of a {noun} | say which (kind|sort) of {noun} this is
{lines(">", map(clause, shape.constructors))}"""


def _about(shape: Shape, constructor: Constructor) -> Iterator[str]:
    noun, case = shape.words, constructor.words
    yield f"""is {case} ({noun}|) :: subject:{shape.type} -> Bool
-- whether (a|the) {noun} is (a '{constructor.name}'|of the {case} kind)
> {constructor.pattern("_" for _ in constructor.fields)} = True
> _ = False"""
    if not constructor.fields:
        return
    field = constructor.fields[-1]
    pattern = constructor.pattern(it.name if it is field else "_" for it in constructor.fields)
    yield f"""(get|) {case} {field.name} :: subject:{shape.type} -> Maybe {atom(field.type)}
-- the {field.name} of a '{constructor.name}'(, and Nothing for any other {noun}|, if it is one)
> {pattern} = Just {field.name}
> _ = Nothing
(all|collect) {case} {plural(field.name)} :: xs:[{shape.type}] -> [{field.type}]
-- the {field.name} of (each|every) '{constructor.name}' in the list
= mapMaybe $helper xs
= [{field.name} | {pattern.removeprefix("(").removesuffix(")")} <- xs]"""


def _recursive(shape: Shape) -> Iterator[str]:
    def clauses(body: Callable[[list[str]], str]) -> str:
        def clause(it: Constructor) -> str:
            parts = _parts(shape, it)
            pattern = it.pattern(name if name in parts else "_" for name in shape.variables(it))
            return f"{pattern} = {body(parts)}"

        return lines(">", map(clause, shape.constructors))

    def deepest(parts: list[str]) -> str:
        calls = [f"$self {it}" for it in parts]
        if len(calls) < 2:
            return " + ".join(["1", *calls])
        if len(calls) == 2:
            return f"1 + max ({calls[0]}) ({calls[1]})"
        return f"1 + maximum [{', '.join(calls)}]"

    def rebuilt(it: Constructor) -> str:
        names, parts = shape.variables(it), _parts(shape, it)
        arguments = (f"f {name}" if name in parts else name for name in names)
        return f"f {it.pattern(names)} = {it.applied(arguments)}"

    noun, type = shape.words, shape.type
    yield f"""{noun} size | count (nodes|constructors) :: subject:{type} -> Int
-- (the number of|count the) (nodes|constructors) in a {noun}
{clauses(lambda parts: " + ".join(["1", *(f"$self {it}" for it in parts)]))}"""
    yield f"""{noun} (depth|height) | nesting (depth|level) :: subject:{type} -> Int
-- how (deep|deeply nested) a {noun} is | the number of levels in a {noun}
{clauses(deepest)}"""
    yield f"""({noun}|direct) (children|parts) :: subject:{type} -> [{type}]
-- the (immediate|direct) (children|parts) of a {noun}
{clauses(lambda parts: f"[{', '.join(parts)}]")}
(all|nested) {plural(noun)} | universe | descendants :: subject:{type} -> [{type}]
-- a {noun} and everything (inside|below) it
= subject : concatMap $self ($helper subject)"""
    yield f"""(map|over) (children|parts) | descend :: f:({type} -> {type}) -> it:{type} -> {type}
-- apply a function to the (immediate|direct) (children|parts) of a {noun}
{lines(">", map(rebuilt, shape.constructors))}
(rewrite|transform) {{bottom up;top down}} :: f:({type} -> {type}) -> subject:{type} -> {type}
-- rewrite (every node|a whole {noun}), {{children|innermost;parents|outermost}} first
= {{f ($helper ($self f) subject);$helper ($self f) (f subject)}}"""


def _codec(shape: Shape) -> str:
    def words(it: Constructor, form: str) -> str:
        return ", ".join([f'"{camel(it.words)}"', *map(form.format, shape.variables(it))])

    def written(it: Constructor) -> str:
        return f"{it.pattern(shape.variables(it))} = [{words(it, 'show {}')}]"

    def read(it: Constructor) -> str:
        fields = " <*> ".join(f"readMaybe {name}" for name in shape.variables(it))
        body = f"{it.name} <$> {fields}" if fields else f"Just {it.name}"
        return f"[{words(it, '{}')}] = {body}"

    noun = shape.words
    return f"""(encode|serialise) {noun} | {noun} to words :: subject:{shape.type} -> [String]
-- a {noun} as a keyword and its (arguments|fields)
{lines(">", map(written, shape.constructors))}
(decode|parse) {noun} | {noun} from words :: ws -> Maybe {shape.type}
-- read a {noun} from a keyword and its (arguments|fields) | the inverse of '$helper'
{lines(">", map(read, shape.constructors))}
> _ = Nothing"""
