"""Reading the commands that define a macro, and the arguments of a call."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .tokenising import Kind, Token, TokenStream, has_command, spelled

DEFS = ("def", "gdef", "edef", "xdef")
NEW_COMMANDS = ("newcommand", "renewcommand", "providecommand", "DeclareRobustCommand")
DOCUMENT_COMMANDS = ("NewDocumentCommand", "RenewDocumentCommand", "DeclareDocumentCommand")


class Macro(NamedTuple):
    """A defined command.

    Attributes:
        body: What it expands to.
        delimiters: For each parameter, the tokens that end its argument, if any do.
        default: The first argument's default, if that argument is optional.
        prefix: The tokens that must come before the first argument.
    """

    body: Sequence[Token] = ()
    delimiters: Sequence[Sequence[Token]] = ()
    default: list[Token] | None = None
    prefix: Sequence[Token] = ()

    def read_arguments(self, call: Token, stream: TokenStream) -> list[list[Token]]:
        """Take the arguments of one call from the stream."""
        for token in self.prefix:
            stream.skip_text(token.text)
        arguments: list[list[Token]] = []
        for delimiter in self.delimiters:
            if self.default is not None and not arguments:
                given = stream.optional_argument()
                arguments.append(self.default if given is None else given)
            elif delimiter:
                arguments.append(_without_braces(stream.until(delimiter, call.location)))
            else:
                arguments.append(stream.argument())
        return arguments


def _without_braces(argument: list[Token]) -> list[Token]:
    is_one_group = len(argument) > 1 and next(TokenStream(argument).pieces_ahead(), []) == argument
    return argument[1:-1] if is_one_group else argument


def read_macro(command: str, stream: TokenStream) -> tuple[Macro, bool]:
    """Take what follows the name in a definition, and say whether that macro can be followed."""
    if command in DEFS:
        macro = _read_def(stream)
        # \edef expands its body at once, which matters only if there is a command in it.
        is_expanded = command in ("edef", "xdef") and has_command(macro.body)
        # Tokens here are whole words, so a letter cannot be found as a delimiter.
        has_letters = any(re.search(r"\w", spelled(end)) for end in macro.delimiters)
        return macro, not (is_expanded or has_letters)
    if command in DOCUMENT_COMMANDS:
        kinds = spelled(stream.argument()).replace(" ", "")
        return Macro(stream.argument(), [()] * kinds.count("m")), not kinds.strip("m")
    count = spelled(stream.optional_argument() or [])
    default = stream.optional_argument()
    delimiters = [()] * int(count) if re.fullmatch("[0-9]", count) else []
    return Macro(stream.argument(), delimiters, default), True


def _read_def(stream: TokenStream) -> Macro:
    parts: list[list[Token]] = [[]]
    while (token := stream.peek()) and token.kind is not Kind.OPEN:
        if stream.pop().kind is Kind.PARAMETER:
            parts.append([])
        else:
            parts[-1].append(token)
    return Macro(stream.argument(), parts[1:], prefix=parts[0])
