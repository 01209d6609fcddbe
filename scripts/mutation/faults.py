"""Lists the small faults that can be made in a C file.

It works on tokens, and relies on the layout that clang-format gives: a binary operator has space
on both sides, and a function's head starts in the first column.
"""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

TOKEN = re.compile(r"""
    (?P<skipped> //[^\n]* | /\*.*?\*/ | ^\#(?:\\\n|[^\n])* | \s+ )
  | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*' | \d[\w.]* | \w+
  | <<=? | >>=? | -> | \+\+ | -- | && | \|\| | [-+*/%&|^<>=!]= | .
""", re.VERBOSE | re.DOTALL | re.MULTILINE)
# A type and then a name. In an expression, `a * b` has a space after the star.
DECLARATION = re.compile(r"(?!return\b)\w+ +\**\w|\w+ \(\*\w+\)")

BOUNDARIES = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}
BINARY_SWAPS = {"==": "!=", "!=": "==", "&&": "||", "||": "&&", "+": "-", "-": "+", "*": "/",
                "/": "*", "%": "/", "+=": "-=", "-=": "+=", "<<": ">>", ">>": "<<", "&": "|",
                "|": "&"}
OTHER_SWAPS = {"++": "--", "--": "++", "true": "false", "false": "true", "!": ""}
# A kind becomes the next of its row, so the phase stays right where it can.
ERROR_KINDS = [
    "UNEXPECTED_CHAR UNTERMINATED_STRING UNTERMINATED_BLOCK_COMMENT INVALID_ESCAPE INVALID_NUMBER "
    "INVALID_LABEL UNEXPECTED_CHAR",
    "E_PARSE UNEXPECTED_CHAR",
    "E_IMMUTABLE_ASSIGN E_NONEXHAUSTIVE_MATCH E_QUESTION_CONTEXT E_ERROR_CONVERT E_TYPE "
    "E_CAP_UNDECLARED E_MAIN_AND_TOPLEVEL E_IMMUTABLE_ASSIGN",
    "UNDEFINED TYPE NOT_CALLABLE ARITY ARITHMETIC INDEX_OUT_OF_BOUNDS NO_FIELD NO_METHOD "
    "NON_EXHAUSTIVE_MATCH NOT_BOOL CAPABILITY_DENIED PANIC OTHER UNDEFINED",
    "LIMIT_STEPS LIMIT_MEMORY LIMIT_TIME LIMIT_CALL_DEPTH LIMIT_STEPS",
]
WRONG_KIND = {f"NCS_{kind}": f"NCS_{wrong}" for row in ERROR_KINDS
              for kind, wrong in zip(row.split(), row.split()[1:])}

OPENERS, CLOSERS = {"(", "[", "{"}, {")", "]", "}"}
OPERAND_ENDS = {",", ";", "?", ":", "=", "+=", "-=", "|=", "&=", "return", "&&", "||"}
NOT_DROPPED = {"if", "else", "for", "while", "do", "switch", "case", "default", "return", "goto",
               "{", "}", ";"}


class Token(NamedTuple):
    text: str
    start: int
    end: int


class Edit(NamedTuple):
    kind: str
    start: int
    end: int
    text: str


@dataclass(frozen=True)
class Fault:
    id: str  # from the file, the function and the changed lines' text, so it outlives other edits
    file: str
    function: str
    line: int
    was: str
    now: str
    edit: Edit

    def apply(self, source: str) -> str:
        return source[:self.edit.start] + self.edit.text + source[self.edit.end:]


def tokenize(source: str) -> list[Token]:
    return [Token(match[0], *match.span()) for match in TOKEN.finditer(source)
            if not match["skipped"]]


def pair_brackets(tokens: list[Token]) -> dict[int, int]:
    partners: dict[int, int] = {}
    opened: list[int] = []
    for index, token in enumerate(tokens):
        if token.text in OPENERS:
            opened.append(index)
        elif token.text in CLOSERS:
            partners[index] = opened.pop()
            partners[partners[index]] = index
    return partners


class Scanner:
    def __init__(self, source: str) -> None:
        self.source = source
        self.tokens = tokenize(source)
        self.partners = pair_brackets(self.tokens)

    def text(self, index: int) -> str:
        return self.tokens[index].text

    def replace(self, kind: str, first: int, last: int, text: str) -> Edit:
        return Edit(kind, self.tokens[first].start, self.tokens[last].end, text)

    def functions(self) -> Iterator[tuple[str, int]]:
        """Each function's name and the index of its opening brace."""
        index = 0
        while index < len(self.tokens):
            if self.text(index) == "{" and self.text(index - 1) == ")":
                yield self.text(self.partners[index - 1] - 1), index
            index = self.partners.get(index, index) + 1

    def token_edits(self, index: int) -> Iterator[Edit]:
        text, start, end = self.tokens[index]
        is_binary = self.source[start - 1].isspace() and self.source[end].isspace()
        if text in BOUNDARIES:
            yield Edit("boundary", start, end, BOUNDARIES[text])
        elif re.fullmatch(r"0|[1-9]\d*|0x[\dA-Fa-f]+", text):
            number = int(text, 0)
            moved = number - 1 if number % 2 else number + 1
            yield Edit("boundary", start, end, hex(moved) if "x" in text else str(moved))
        elif text in BINARY_SWAPS and is_binary:
            yield Edit("operator", start, end, BINARY_SWAPS[text])
        elif text in OTHER_SWAPS:
            yield Edit("operator", start, end, OTHER_SWAPS[text])
        elif text in WRONG_KIND:
            yield Edit("error-kind", start, end, WRONG_KIND[text])

    def operand_edge(self, operator: int, step: int) -> int:
        """The far end of the operand on one side of an `&&` or `||`."""
        inner, outer = (OPENERS, CLOSERS) if step > 0 else (CLOSERS, OPENERS)
        ends = (OPERAND_ENDS | outer) - ({"&&"} if self.text(operator) == "||" else set())
        index = operator + step
        while self.text(index) not in ends:
            index = (self.partners[index] if self.text(index) in inner else index) + step
        return index - step

    def check_edits(self, index: int) -> Iterator[Edit]:
        text = self.text(index)
        if text == "if":
            yield self.replace("check", index + 2, self.partners[index + 1] - 1, "false")
        elif text in ("&&", "||"):
            neutral = "true" if text == "&&" else "false"
            first = self.operand_edge(index, -1)
            if self.text(first - 1) != text:  # else it is the previous operator's right operand
                yield self.replace("check", first, index - 1, neutral)
            yield self.replace("check", index + 1, self.operand_edge(index, 1), neutral)

    def statement_edits(self, brace: int) -> Iterator[Edit]:
        """Drops each statement under `brace` that neither declares a name nor returns."""
        index = brace + 1
        while index < self.partners[brace]:
            text = self.text(index)
            if text in ("if", "for", "while", "switch"):
                index = self.partners[index + 1] + 1
            elif text in ("{", "}", ";", "else", "do"):
                index += 1
            else:
                last = self.find(":" if text in ("case", "default") else ";", index)
                if self.can_drop(index):
                    yield self.replace("statement", index, last, ";")
                index = last + 1

    def find(self, text: str, index: int) -> int:
        while self.text(index) != text:
            index = self.partners.get(index, index) + 1
        return index

    def can_drop(self, index: int) -> bool:
        start = self.tokens[index].start
        return not (self.text(index) in NOT_DROPPED or DECLARATION.match(self.source, start)
                    or self.source.startswith("(void)", start))

    def edits(self, brace: int) -> Iterator[Edit]:
        for index in range(brace, self.partners[brace]):
            yield from self.token_edits(index)
            yield from self.check_edits(index)
        yield from self.statement_edits(brace)


def list_faults(file: str, source: str) -> list[Fault]:
    scanner = Scanner(source)
    faults = []
    seen: Counter[str] = Counter()
    for function, brace in scanner.functions():
        for edit in scanner.edits(brace):
            before = source[source.rfind("\n", 0, edit.start) + 1:edit.start]
            after = source[edit.end:source.index("\n", edit.end)]
            was = " ".join((before + source[edit.start:edit.end] + after).split())
            now = " ".join((before + edit.text + after).split())
            key = "\n".join([file, function, was, now])
            seen[key] += 1
            name = hashlib.sha256(f"{key}\n{seen[key]}".encode()).hexdigest()[:10]
            line = source.count("\n", 0, edit.start) + 1
            faults.append(Fault(name, file, function, line, was, now, edit))
    return faults
