"""Splits SQL into statements and tokens with DuckDB's own tokenizer, and tells what a statement acts on."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import duckdb

_SPELLINGS = {
    "word": re.compile(rb'"(?:[^"]|"")*"|[\w$\x80-\xff]+|.', re.DOTALL),
    "text": re.compile(rb"[eE]'(?:[^'\\]|''|\\.)*'|\w?'(?:[^']|'')*'|(\$\w*\$).*?\1|.", re.DOTALL),
    "sign": re.compile(rb".", re.DOTALL),
}
_CHANGES = frozenset({"insert", "update", "delete", "merge", "truncate", "copy", "create", "alter", "drop", "comment"})
_OBJECTS = frozenset({"table", "view", "macro", "function", "schema", "sequence", "type", "index", "secret", "column"})
# What may stand between a statement's verb and the name that it acts on.
_FILLERS = _OBJECTS | {"or", "replace", "ignore", "into", "from", "on", "if", "not", "exists", "temp", "temporary"}


class Token(NamedTuple):
    """A word is in lower case and out of its quotes. `start` counts bytes, and `depth` the brackets around it."""

    kind: Literal["word", "text", "sign"]
    text: str
    spelling: str
    start: int
    depth: int


@dataclass(frozen=True)
class Statement:
    """One statement of a script."""

    sql: str
    tokens: tuple[Token, ...]

    @cached_property
    def _head(self) -> list[Token]:
        """The tokens outside brackets, from the verb on: past EXPLAIN ANALYZE, and past the WITH of a change."""
        outer = [token for token in self.tokens if token.depth == 0]
        if outer and outer[0].text in ("with", "explain"):
            verbs = (i for i, token in enumerate(outer) if token.spelling.lower() in _CHANGES | {"select", "attach"})
            return outer[next(verbs, 0) :]
        return outer

    @property
    def verb(self) -> str:
        """What it does, such as insert or create."""
        return self._head[0].text if self._head else ""

    @cached_property
    def target(self) -> tuple[str, tuple[str, ...]] | None:
        """The sort of object that it changes, and the parts of its name. A query, and COPY TO, change none."""
        if self.verb not in _CHANGES or (self.verb == "copy" and self.after("to") is not None):
            return None
        rest, sort = self._head[1:], "table"
        while rest and rest[0].spelling.lower() in _FILLERS:
            sort = rest[0].text if rest[0].text in _OBJECTS else sort
            rest = rest[1:]
        parts = [token.text.strip("'") for token in rest[:1]]
        while len(rest) > 2 and rest[1].text == ".":
            rest = rest[2:]
            parts.append(rest[0].text)
        return sort.replace("function", "macro"), tuple(parts)

    def after(self, word: str) -> list[Token] | None:
        """Return the tokens that follow the first `word` outside brackets, or None where there is no such word."""
        found = (i for i, token in enumerate(self.tokens) if token.depth == 0 and token.spelling.lower() == word)
        return next((list(self.tokens[i + 1 :]) for i in found), None)

    def text_from(self, token: Token) -> str:
        """Return the SQL from one of its tokens on."""
        return self.sql.encode()[token.start - self.tokens[0].start :].decode()


def statements(sql: str) -> list[Statement]:
    """Return the statements of a script, without the comments that stand before them."""
    data = sql.encode(errors="replace")
    found: list[Statement] = []
    tokens: list[Token] = []
    depth = 0
    for start, type_ in [*duckdb.tokenize(data.decode()), (len(data), None)]:
        if type_ is None or (data[start : start + 1] == b";" and type_ != duckdb.token_type.comment):
            if tokens:
                found.append(Statement(data[tokens[0].start : start].decode(), tuple(tokens)))
            tokens, depth = [], 0
        elif type_ != duckdb.token_type.comment and (token := _token(data, start, type_, depth)):
            depth += (token.spelling == "(") - (token.spelling == ")")
            tokens.append(token._replace(depth=depth) if token.spelling == ")" else token)
    return found


def _token(data: bytes, start: int, type_: object, depth: int) -> Token | None:
    is_word = type_ in (duckdb.token_type.identifier, duckdb.token_type.keyword)
    kind: Literal["word", "text", "sign"] = (
        "word" if is_word else "text" if type_ == duckdb.token_type.string_const else "sign"
    )
    if (match := _SPELLINGS[kind].match(data, start)) is None:
        return None
    spelling = match[0].decode(errors="replace")
    text = spelling[1:-1].replace('""', '"') if spelling.startswith('"') else spelling
    return Token(kind, text.lower() if is_word else spelling, spelling, start, depth)
