"""OpenQASM's statements as syntax trees.

The language's own parser takes a third of a millisecond for each character. So blocks are cut into
statements here, plain calls of gates are taken apart here, and it gets each other text only once.
"""

import re
import threading
from collections.abc import Iterator
from typing import Any

from antlr4 import BailErrorStrategy, CommonTokenStream, InputStream
from openqasm3 import ast
from openqasm3.parser import QASMNodeVisitor, qasm3Lexer, qasm3Parser

from catalogue.core.errors import InputError
from catalogue.formats.parsing import budget

# Version 2 has these words free for names.
RESERVED = re.compile(
    r"\b(angle|array|bit|bool|box|break|cal|case|complex|const|continue|ctrl|def|default|delay"
    r"|duration|else|end|extern|false|float|for|gphase|im|in|input|int|inv|let|mutable|negctrl"
    r"|output|pow|qubit|readonly|return|stretch|switch|tau|true|uint|void|while)\b"
)
# A set of numbers, or else a mark that may end a statement.
_MARK = re.compile(r"\{\s*+[^;{}]++\}|([;{}])")
_OPERAND = re.compile(r"\s*+([^\W\d]\w*+)(?:\[([^\W\d]\w*+)\])?\s*+")
_CALL = re.compile(
    rf"(?!(?:measure|reset|qreg|creg|if|gate)\b|{RESERVED.pattern})"
    r"(?P<name>[^\W\d]\w*+)\s*+(?P<angles>\([^;{}@]*\))?(?P<operands>[\w\s,\[\]]++);"
)
_GATE = re.compile(r"(?s)gate\s++(\w++)\s*+(?:\(([\w\s,]*+)\))?([\w\s,]++)\{(.*)\}")
_BLOCK = re.compile(r"(?s)(box\s*+|for\s[^;{}]*+(?>\{[^;{}]++\}\s*+|))\{(.*)\}")
# A gate with no body, and Qiskit 1's ecr, which is a Clifford gate though its parts are none.
_BUILT_IN = re.compile(
    r"opaque\s[^{]*|gate ecr (\w+), ?(\w+) \{\s*rzx\w*\(pi/4\) \1, ?\2;\s*x \1;"
    r"\s*rzx\w*\(-pi/4\) \1, ?\2;\s*\}"
)
_PARSING_STEPS = 1000
_PARSING = threading.Lock()


def pieces(text: str) -> Iterator[str]:
    """Each statement with the space before it, and then whatever is left."""
    start = depth = 0
    for mark in (found for found in _MARK.finditer(text) if found[1]):
        if (depth := depth + (mark[0] == "{") - (mark[0] == "}")) > budget.DEPTH:
            raise InputError(budget.TOO_DEEP)
        if depth <= 0:
            yield text[start : mark.end()]
            start = mark.end()
    if text[start:].strip():
        yield text[start:]


def parse(text: str, known: dict[str, list[Any]]) -> list[Any]:
    if text not in known:
        budget.spend(len(text))
        known[text] = _parse(text, known)
    return known[text]


def _parse(text: str, known: dict[str, list[Any]]) -> list[Any]:
    def body(block: str) -> list[Any]:
        return [node for piece in pieces(block) for node in parse(piece.strip(), known)]

    if not text.endswith((";", "}")):
        raise InputError("the last statement does not end; the text may be cut short")
    if _BUILT_IN.fullmatch(text):
        return []
    if gate := _GATE.fullmatch(text):
        angles, qubits = (
            [*map(ast.Identifier, re.findall(r"\w+", s or ""))] for s in gate.group(2, 3)
        )
        return [ast.QuantumGateDefinition(ast.Identifier(gate[1]), angles, qubits, body(gate[4]))]
    if (block := _BLOCK.fullmatch(text)) and block[2].strip():
        [node] = _by_grammar(f"{block[1]}{{}}")
        inside = node.body if isinstance(node, ast.Box) else node.block
        if not inside:  # Or else the braces belong to a statement within the loop.
            inside += body(block[2])
            return [node]
    call = _CALL.fullmatch(text)
    if not (call and all(found := [*map(_OPERAND.fullmatch, call["operands"].split(","))])):
        return _by_grammar(text)
    if call["name"] == "barrier":
        return []
    # With an index that is a number, this goes to the grammar.
    arguments = parse(f"g{call['angles']} a[0];", known)[0].arguments if call["angles"] else []
    operands = [_operand(*each.groups()) for each in found if each]
    return [ast.QuantumGate([], ast.Identifier(call["name"]), arguments, operands)]


def _operand(name: str, index: str | None) -> Any:
    whole = ast.Identifier(name)
    return ast.IndexedIdentifier(whole, [[ast.Identifier(index)]]) if index else whole


class _Refusing:
    def syntaxError(self, *_details: object) -> None:
        raise ValueError


def _by_grammar(text: str) -> list[Any]:
    """As `openqasm3.parse`, which would also print its errors."""
    budget.spend(_PARSING_STEPS * len(text))
    try:
        with _PARSING:
            lexer = qasm3Lexer(InputStream(text))
            lexer.removeErrorListeners()
            lexer.addErrorListener(_Refusing())
            parser = qasm3Parser(CommonTokenStream(lexer))
            parser.removeErrorListeners()
            parser._errHandler = BailErrorStrategy()
            [node] = QASMNodeVisitor().visitProgram(parser.program()).statements
    except Exception:  # The parser's errors have no common base.
        raise InputError("this is not a statement of OpenQASM that can be read") from None
    return [node]
