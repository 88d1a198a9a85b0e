"""As much of TeX's macro processor as it takes to know which rows a document prints.

It follows definitions, conditions and included files. It runs no code and writes no file.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import attrs

from hepta_kit import Declarations, ImportJob, InputError, Location, Problem, Row

from .tokenising import Kind, Token, TokenStream, spelled, tokenise

MAX_NESTING = 20
"""How deep macros may call macros, and files include files."""

# Macros may make this many tokens, and so many more for each token of the source.
_FREE_TOKENS = 50_000
_TOKENS_PER_SOURCE_TOKEN = 30

_ORDINARY = (Kind.TEXT, Kind.SPACE, Kind.TAB)
_DEFS = ("def", "gdef", "edef", "xdef")
_NEW_COMMANDS = ("newcommand", "renewcommand", "providecommand", "DeclareRobustCommand")
_DOCUMENT_COMMANDS = ("NewDocumentCommand", "RenewDocumentCommand", "DeclareDocumentCommand")
_TEX_CONDITIONS = re.compile(
    r"if(|x|num|dim|odd|cat|case|defined|csname|[hvm]mode|inner|void|[hv]box|eof|pdf|(xe|lua)tex)"
)
# Commands that choose between their last two arguments, with the number of arguments before.
_CHOICES = {"ifthenelse": 1, "IfFileExists": 1, "iftoggle": 1, "ifbool": 1}


@attrs.frozen
class Macro:
    """A defined command.

    Attributes:
        body: What it expands to.
        delimiters: For each parameter, the token that ends its argument, if one does.
        default: The first argument's default, if that argument is optional.
        prefix: The tokens that must come before the first argument.
    """

    body: Sequence[Token]
    delimiters: Sequence[Token | None] = ()
    default: list[Token] | None = None
    prefix: Sequence[Token] = ()

    def read_arguments(self, stream: TokenStream) -> list[list[Token]]:
        """Take the arguments of one call from the stream."""
        for token in self.prefix:
            stream.skip_text(token.text)
        arguments: list[list[Token]] = []
        for delimiter in self.delimiters:
            if self.default is not None and not arguments:
                given = stream.optional_argument()
                arguments.append(self.default if given is None else given)
            elif delimiter:
                arguments.append(stream.delimited_argument(delimiter))
            else:
                arguments.append(stream.argument())
        return arguments

    def parameters_used(self) -> list[int]:
        """The arguments in the order in which the body uses them, counted from 0."""
        numbers = [token.text[1:] for token in self.body if token.kind is Kind.PARAMETER]
        indices = [int(number) - 1 for number in numbers if number.isdigit()]
        return [index for index in indices if index < len(self.delimiters)]


class Expander:
    """Gives a document's tokens with its definitions, conditions and inclusions acted on.

    Attributes:
        stream: The tokens still to come.
        macros: The commands that are defined at this point.
        declarations: The settings that comments give.
        asides: The text that is not typeset.
        skipped: The included files that could not be read.
        uncertain_lines: The lines under a condition that cannot be decided here.
    """

    def __init__(self, job: ImportJob) -> None:
        self.macros: dict[str, Macro] = {}
        self.declarations = Declarations()
        self.asides: list[Row] = []
        self.skipped: list[Problem] = []
        self.uncertain_lines: set[Location] = set()
        self._job = job
        self._flags = {"iftrue": True, "iffalse": False}
        # For each open condition, whether it was decided.
        self._conditions: list[bool] = []
        # For each open group, the meanings that its local definitions hide.
        self._hidden: list[dict[str, Macro | None]] = []
        self._is_global = False
        self._included: dict[str, list[Token]] = {}
        self._allowance = _FREE_TOKENS
        self.stream = TokenStream(self._tokens_of(job))

    def __iter__(self) -> Iterator[Token]:
        """The tokens that are left for typesetting. The caller expands macros, by `expand`."""
        while self.stream:
            token = self.stream.pop()
            if self._conditions and not all(self._conditions):
                self.uncertain_lines.add(token.location)
            if token.kind in _ORDINARY:
                yield token
                continue
            if token.kind is Kind.OPEN or token.is_command("begingroup", "bgroup"):
                self._hidden.append({})
            elif token.kind is Kind.CLOSE or token.is_command("endgroup", "egroup"):
                self._close_group()
            elif self._obey(token):
                continue
            yield token

    def macro_for(self, token: Token) -> Macro | None:
        """A command's definition. One that calls itself without end counts as undefined."""
        return self.macros.get(token.text) if token.depth < MAX_NESTING else None

    def expand(self, call: Token, macro: Macro, arguments: Sequence[list[Token]]) -> None:
        """Put a macro's body, with its arguments filled in, at the front of the stream."""
        tokens: list[Token] = []
        for token in macro.body:
            if token.kind is not Kind.PARAMETER:
                tokens.append(Token(token.kind, token.text, call.location, call.depth + 1))
            elif token.text.startswith("##"):
                # It belongs to a definition inside this one.
                tokens.append(token._replace(text=token.text[1:]))
            elif int(token.text[1]) <= len(arguments):
                tokens += arguments[int(token.text[1]) - 1]
        self._push(tokens, call.location)

    def set_aside(self, tokens: Iterable[Token], reason: str) -> None:
        """Record tokens that are not typeset, so that rules among them can be reported."""
        for where, line in groupby(tokens, lambda token: token.location):
            words = [token.text if token.kind is not Kind.COMMAND else " " for token in line]
            self._set_text_aside("".join(words), where, reason)

    def _set_text_aside(self, source: str, where: Location, reason: str) -> None:
        self.asides.append(Row(re.sub(r"\\[A-Za-z]+|[{}]", " ", source), where, reason=reason))

    def _push(self, tokens: Sequence[Token], where: Location) -> None:
        self._allowance -= len(tokens) + 1
        if self._allowance < 0:
            raise InputError(
                f"the macros make over {_TOKENS_PER_SOURCE_TOKEN} times as much text as the "
                "source has, which is the limit",
                where,
            )
        self.stream.push(tokens)

    def _tokens_of(self, job: ImportJob) -> list[Token]:
        """A file's tokens, without its comments and verbatim text."""
        tokens = []
        for token in tokenise(job):
            if token.kind is Kind.VERBATIM:
                reason = "in a verbatim or comment environment"
                self._set_text_aside(token.text, token.location, reason)
            elif token.kind is not Kind.COMMENT:
                tokens.append(token)
            elif not self.declarations.take(token.text.lstrip("%"), token.location):
                self._set_text_aside(token.text, token.location, "in a comment")
        self._allowance += _TOKENS_PER_SOURCE_TOKEN * len(tokens)
        return tokens

    def _obey(self, token: Token) -> bool:
        """Act on a token that defines, chooses or includes, and say whether it was one."""
        if token.kind in (Kind.BEGIN, Kind.END):
            return self._obey_environment(token)
        name = token.text
        if token.kind is not Kind.COMMAND or name in self.macros:
            return False
        if name == "global":
            self._is_global = True
        elif name in _DEFS:
            self._is_global = self._is_global or name in ("gdef", "xdef")
            self._read_def()
        elif name in _NEW_COMMANDS:
            self._read_new_command(keep_old=name == "providecommand")
        elif name in _DOCUMENT_COMMANDS:
            self._read_document_command()
        elif name in ("newenvironment", "renewenvironment"):
            self._read_new_environment()
        elif name == "let":
            self._read_let()
        elif name in ("input", "include", "subfile"):
            self._include(token)
        elif name == "endinput":
            self._end_file(token)
        else:
            return self._obey_condition(token)
        return True

    def _obey_environment(self, token: Token) -> bool:
        if token.kind is Kind.END and token.text == "document":
            self.set_aside(self.stream.ahead(), r"after \end{document}")
            self.stream = TokenStream()
            return True
        macro = self.macros.get(f"{token.kind.name} {token.text}")
        if macro and token.depth < MAX_NESTING:
            self.expand(token, macro, macro.read_arguments(self.stream))
            return True
        if token.kind is Kind.BEGIN:
            self._hidden.append({})
        else:
            self._close_group()
        return False

    # Definitions

    def _define(self, name: str, macro: Macro) -> None:
        if self._is_global:
            for hidden in self._hidden:
                hidden.pop(name, None)
        elif self._hidden:
            self._hidden[-1].setdefault(name, self.macros.get(name))
        self.macros[name] = macro
        self._is_global = False

    def _close_group(self) -> None:
        hidden = self._hidden.pop() if self._hidden else {}
        for name, macro in hidden.items():
            if macro:
                self.macros[name] = macro
            else:
                self.macros.pop(name, None)

    def _read_def(self) -> None:
        name = spelled(self.stream.argument())
        prefix: list[Token] = []
        delimiters: list[Token | None] = []
        while (token := self.stream.peek()) and token.kind is not Kind.OPEN:
            self.stream.pop()
            if token.kind is Kind.PARAMETER:
                delimiters.append(None)
            elif not delimiters:
                prefix.append(token)
            elif delimiters[-1] is None:
                delimiters[-1] = token
        self._define(name, Macro(self.stream.argument(), delimiters, prefix=prefix))

    def _read_name_and_macro(self) -> tuple[str, Macro]:
        """Read `{name}[count][default]{body}`."""
        self.stream.skip_text("*")
        name = spelled(self.stream.argument())
        count = spelled(self.stream.optional_argument() or [])
        default = self.stream.optional_argument()
        delimiters = [None] * int(count) if re.fullmatch("[0-9]", count) else []
        return name, Macro(self.stream.argument(), delimiters, default)

    def _read_new_command(self, keep_old: bool) -> None:
        name, macro = self._read_name_and_macro()
        if not (keep_old and name in self.macros):
            self._define(name, macro)

    def _read_document_command(self) -> None:
        name = spelled(self.stream.argument())
        parameters = spelled(self.stream.argument()).replace(" ", "")
        body = self.stream.argument()
        # With other kinds of parameter than "mandatory", the command stays undefined.
        if not parameters.strip("m"):
            self._define(name, Macro(body, [None] * len(parameters)))

    def _read_new_environment(self) -> None:
        name, opening = self._read_name_and_macro()
        self._define(f"{Kind.BEGIN.name} {name}", opening)
        self._define(f"{Kind.END.name} {name}", Macro(self.stream.argument()))

    def _read_let(self) -> None:
        name = spelled(self.stream.argument())
        self.stream.skip_text("=")
        meaning = self.stream.argument()
        if spelled(meaning) in self._flags:
            self._flags[name] = self._flags[spelled(meaning)]
            self._is_global = False
        else:
            is_command = bool(meaning) and meaning[0].kind is Kind.COMMAND
            defined = self.macros.get(spelled(meaning)) if is_command else None
            self._define(name, defined or Macro(meaning))

    # Conditions

    def _obey_condition(self, token: Token) -> bool:
        name = token.text
        switch = re.fullmatch("(.+)(true|false)", name)
        if name == "newif":
            self._flags[spelled(self.stream.argument())] = False
        elif self._is_condition(token):
            self._open_condition(name)
        elif switch and f"if{switch[1]}" in self._flags:
            self._flags[f"if{switch[1]}"] = switch[2] == "true"
            self._is_global = False
        elif name in _CHOICES:
            self._take_both_choices(token)
        elif name == "else" and self._conditions:
            if self._conditions[-1]:
                self._skip_branch()
        elif name == "fi" and self._conditions:
            self._conditions.pop()
        else:
            return False
        return True

    def _is_condition(self, token: Token) -> bool:
        if token.kind is not Kind.COMMAND:
            return False
        return token.text in self._flags or bool(_TEX_CONDITIONS.fullmatch(token.text))

    def _open_condition(self, name: str) -> None:
        holds = self._flags.get(name)
        # \if0 is a common way to switch text off.
        if name == "if" and self.stream.skip_text("0"):
            holds = False
        self._conditions.append(holds is not None)
        if holds is False:
            self._skip_branch()

    def _skip_branch(self) -> None:
        """Pass over the tokens up to this condition's `\\else` or `\\fi`."""
        passed = []
        depth = 0
        while self.stream:
            token = self.stream.pop()
            if depth == 0 and token.is_command("else", "fi"):
                if token.text == "fi":
                    self._conditions.pop()
                break
            if self._is_condition(token):
                depth += 1
            elif token.is_command("fi"):
                depth -= 1
            passed.append(token)
        self.set_aside(passed, "switched off by a condition")

    def _take_both_choices(self, call: Token) -> None:
        for _ in range(_CHOICES[call.text]):
            self.stream.argument()
        both = self.stream.argument() + self.stream.argument()
        self.uncertain_lines.update(token.location for token in both)
        self._push(both, call.location)

    # Included files

    def _include(self, call: Token) -> None:
        name = self._read_file_name()
        if call.depth >= MAX_NESTING:
            message = f"files include each other more than {MAX_NESTING} deep, which is the limit"
            raise InputError(message, call.location)
        if name not in self._included:
            has_suffix = re.search(r"\.[A-Za-z_]+$", name)
            try:
                job = self._job.include(name if has_suffix else f"{name}.tex")
            except InputError as error:
                reason = f"{error}, so any rules in it are left out"
                self.skipped.append(Problem(reason, call.location))
                return
            self._included[name] = self._tokens_of(job)
        tokens = self._included[name]
        if call.text == "subfile":
            tokens = [t for t in tokens if t.kind is not Kind.END or t.text != "document"]
        self._push([token._replace(depth=call.depth + 1) for token in tokens], call.location)

    def _read_file_name(self) -> str:
        """A name in braces, or as plain TeX has it, up to the next space."""
        self.stream.skip_spaces()
        token = self.stream.peek()
        if token and token.kind is Kind.OPEN:
            return spelled(self.stream.argument())
        name = ""
        while (token := self.stream.peek()) and token.kind is Kind.TEXT:
            name += self.stream.pop().text
        return name

    def _end_file(self, call: Token) -> None:
        rest = []
        while (token := self.stream.peek()) and token.location.file == call.location.file:
            rest.append(self.stream.pop())
        self.set_aside(rest, r"after \endinput")
