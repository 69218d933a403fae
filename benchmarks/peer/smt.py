"""Rewrites SMT-LIB problems into what each side of the comparison can read."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations

Tree = str | list["Tree"]

# Operators that take any number of arguments and group to the left, or take just two.
INFIX = {"and": "&&", "or": "||", "=>": "==>", "=": "==", "div": "/", "mod": "%"} | {
    operator: operator for operator in ("+", "-", "*", "<", "<=", ">", ">=")
}
BUILT_IN = {"Int": "int", "Bool": "bool", "true": "true", "false": "false"}


def parse(script: str) -> list[Tree]:
    open_lists: list[list[Tree]] = [[]]
    for word in re.findall(r"[()]|[^()\s]+", re.sub(r";.*", "", script)):
        if word == "(":
            open_lists.append([])
        elif len(open_lists) == 1:
            raise ValueError(f"`{word}` stands outside any command")
        else:
            item = open_lists.pop() if word == ")" else word
            open_lists[-1].append(item)
    if len(open_lists) > 1:
        raise ValueError("a bracket is not closed")
    return open_lists[0]


def unparse(tree: Tree) -> str:
    return tree if isinstance(tree, str) else f"({' '.join(map(unparse, tree))})"


def axioms_of_datatype(sort: str, constructors: Sequence[Tree]) -> Iterator[str]:
    def applied(constructor: Tree, argument: str) -> str:
        """The constructor at `argument`, in which `#` stands for each selector in turn."""
        arguments = [argument.replace("#", str(field[0])) for field in constructor[1:]]
        return unparse([constructor[0], *arguments] if arguments else constructor[0])

    def for_all_fields(formula: str, *mentioned: Tree) -> str:
        variables = [f"(?{field[0]} {unparse(field[1])})" for each in mentioned for field in each[1:]]
        pattern = " ".join(applied(each, "?#") for each in mentioned if each[1:])
        return f"(assert (forall ({' '.join(variables)}) (! {formula} :pattern ({pattern}))))"

    yield f"(declare-sort {sort} 0)"
    for constructor, fields in ((each[0], each[1:]) for each in constructors):
        yield f"(declare-fun {constructor} {unparse([field[1] for field in fields])} {sort})"
        yield from (f"(declare-fun {field[0]} ({sort}) {unparse(field[1])})" for field in fields)
    if len(constants := [each[0] for each in constructors if not each[1:]]) > 1:
        yield unparse(["assert", ["distinct", *constants]])
    for one, other in combinations(constructors, 2):
        if one[1:] or other[1:]:
            yield for_all_fields(f"(not (= {applied(one, '?#')} {applied(other, '?#')}))", one, other)
    selectors = [(each, field[0]) for each in constructors for field in each[1:]]
    for each, selector in selectors:
        yield for_all_fields(f"(= ({selector} {applied(each, '?#')}) ?{selector})", each)
    if selectors:
        cases = " ".join(f"(= ?x {applied(each, '(# ?x)')})" for each in constructors)
        patterns = " ".join(f":pattern (({selector} ?x))" for _, selector in selectors)
        yield f"(assert (forall ((?x {sort})) (! (or false {cases}) {patterns})))"


def without_datatypes(script: str) -> str:
    """Alethe has no datatypes, so each becomes a sort with functions and axioms that are true of it."""
    lines: list[str] = []
    for command in parse(script):
        match command:
            case ["declare-datatypes", [[str(sort), "0"]], [list(constructors)]]:
                lines.extend(axioms_of_datatype(sort, constructors))
            case _:
                lines.append(unparse(command))
    return "\n".join(lines)


def subtrees(tree: Tree) -> Iterator[Tree]:
    yield tree
    if isinstance(tree, list):
        for item in tree:
            yield from subtrees(item)


def name(word: Tree) -> str:
    if not isinstance(word, str) or not re.fullmatch(r"\w+", word, re.ASCII):
        raise ValueError(f"unsupported name {word}")
    return BUILT_IN.get(word, word)


def quantifier(word: str, binders: list[Tree], body: Tree) -> str:
    patterns: list[Tree] = []
    match body:
        case ["!", body, *notes]:
            patterns = [value for key, value in zip(notes[::2], notes[1::2]) if key == ":pattern"]
    # A trigger must occur in its formula. Other patterns are left to the prover's inference.
    parts = list(subtrees(body))
    triggers = "".join(
        f" {{{', '.join(map(expression, pattern))}}}"
        for pattern in patterns
        if all(term in parts for term in pattern)
    )
    variables = ", ".join(f"{name(binder[0])}: {name(binder[1])}" for binder in binders)
    return f"({word} {variables}{triggers} :: {expression(body)})"


def expression(tree: Tree) -> str:
    match tree:
        case [("forall" | "exists") as word, list(binders), body]:
            return quantifier(str(word), binders, body)
        case ["not", operand]:
            return f"(!{expression(operand)})"
        case ["-", operand]:
            return f"(-{expression(operand)})"
        case ["ite", test, yes, no]:
            return f"(if {expression(test)} then {expression(yes)} else {expression(no)})"
        case [str(operator), *operands] if operator in INFIX:
            return "(" + f" {INFIX[operator]} ".join(map(expression, operands)) + ")"
        case [function, *operands]:
            return name(function) + "".join(f"[{expression(operand)}]" for operand in operands)
    return name(tree)


def as_model(script: str) -> str:
    """A model whose one lemma says that the assertions contradict each other.

    It reads integers, enums, declared sorts, functions (as maps), quantifiers and patterns.
    """
    lines, assertions = ["model Problem;"], []
    for command in parse(script):
        match command:
            case ["declare-sort", sort, "0"]:
                lines.append(f"type {name(sort)};")
            case ["declare-datatypes", [[sort, "0"]], [variants]] if all(len(v) == 1 for v in variants):
                lines.append(f"enum {name(sort)} {{ {', '.join(name(v[0]) for v in variants)} }}")
            case ["declare-const", constant, sort]:
                lines.append(f"const {name(constant)}: {name(sort)};")
            case ["declare-fun", function, keys, result]:
                maps = "".join(f"map<{name(key)}, " for key in keys)
                lines.append(f"const {name(function)}: {maps}{name(result)}{'>' * len(keys)};")
            case ["assert", formula]:
                assertions.append(expression(formula))
            case ["set-logic" | "check-sat", *_]:
                pass
            case _:
                raise ValueError(f"unsupported command {command[:1]}")
    lines.append("lemma unsatisfiable(): " + "\n  && ".join(assertions) + "\n  ==> false;")
    lines.append("component idle { run { do { skip; } } }")
    return "\n".join(lines) + "\n"
