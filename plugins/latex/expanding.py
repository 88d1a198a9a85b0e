r"""Following a document's definitions, switches and included files, and doubting everything else.

Only the commands in `_FOLLOWED` are acted on. Whatever depends on another gets a *doubt*, which
names that command, and a rule with a doubt is refused. A doubt spreads in three ways:

- to the text in an unknown command's arguments, in an unknown environment, or under a condition;
- to a macro that is defined by doubted text, or that an unknown command is given and may change;
- from a doubted macro to all that it expands to.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice, takewhile
from typing import NamedTuple

from hepta_kit import Declarations, ImportJob, InputError, Location, Problem, Row

from . import markup
from .definitions import DEFS, DOCUMENT_COMMANDS, NEW_COMMANDS, Macro, read_macro
from .tokenising import Kind, Token, TokenStream, doubted, has_command, spelled, tokenise

MAX_NESTING = 20
"""How deep macros may call macros, and files include files."""

# Macros may make this many tokens, and so many more for each token of the source. That is well
# above what a table's macros need, and stops one that doubles its text at each call.
_FREE_TOKENS = 50_000
_TOKENS_PER_SOURCE_TOKEN = 30

_NEW_ENVIRONMENTS = ("newenvironment", "renewenvironment", "newtheorem")
_PREFIXES = ("global", "long", "protected")
_INCLUSIONS = ("input", "include", "subfile")
_OPENERS = ("begingroup", "bgroup", "(", "[")
_CLOSERS = ("endgroup", "egroup", ")", "]")
_FOLLOWED = {
    *DEFS, *NEW_COMMANDS, *DOCUMENT_COMMANDS, *_NEW_ENVIRONMENTS, *_PREFIXES, *_INCLUSIONS,
    *_OPENERS, *_CLOSERS, "let", "newcolumntype", "endinput", "newif", "iftrue", "iffalse", "else",
    "fi",
}  # fmt: skip
_CONDITION = "a condition"
# These act at a distance, so the whole rest of the document is doubted.
_FAR_REACHING = ("catcode", "globaldefs", "aftergroup", "afterassignment", "includeonly", "read")
# Papers hand their states to these, as in `\node{\B}` or `\definecolor{B}`.
_CHANGE_NO_MACRO = """
    binom overset underset stackrel xrightarrow operatorname textsuperscript textsubscript enquote
    big bigl bigr Big Bigl Bigr bigg biggl biggr ne neg land lor iff gets leadsto coloneqq mathds
    mathop mathrel mathbin dfrac tfrac substack xleftarrow pmb smash textcircled sout alert todo
    node draw fill filldraw path definecolor colorlet usepackage newcounter bibitem pageref
""".split()  # noqa: SIM905
# A group counts as one here. The bound keeps a bracket that never closes from costing much.
_LONGEST_REACH = 100
# What may stand between the arguments of these commands, as in `\foreach \a/\b in {...}`.
_FILLERS = {"foreach": "in|/", "setbox": "[0-9]+|="}


class _Group(NamedTuple):
    """An open group, with the meanings that its own definitions hide."""

    hidden: dict[str, Macro | None]
    doubt: str = ""
    is_math: bool = False


class Expander:
    """Gives a document's tokens with its definitions, switches and inclusions acted on.

    Attributes:
        stream: The tokens still to come.
        macros: The commands that are defined at this point.
        global_definitions: How many global definitions have been made.
        declarations: The settings that comments give.
        asides: The text that is not typeset.
        skipped: The included files that could not be read.
    """

    def __init__(self, job: ImportJob) -> None:
        self.macros: dict[str, Macro] = {}
        self.global_definitions = 0
        self.declarations = Declarations()
        self.asides: list[Row] = []
        self.skipped: list[Problem] = []
        self._job = job
        self._groups = [_Group({})]
        # The doubt of each open condition. It is empty for one that was decided.
        self._conditions: list[str] = []
        self._doubt_of_macro: dict[str, str] = {}
        # An unknown command may keep a definition for later, as \AtBeginDocument does.
        self._may_change_later: set[str] = set()
        self._doubt_of_the_rest = ""
        self._is_global = False
        self._is_trial = False
        self._included: dict[str, list[Token]] = {}
        self._allowance = _FREE_TOKENS
        self.stream = TokenStream(self._tokens_of(job))

    def __iter__(self) -> Iterator[Token]:
        """Yield the tokens that are left for typesetting. The caller expands macros."""
        while self.stream:
            token = self.stream.pop()
            if not token.doubt and (doubt := self._doubt_about(token)):
                token = token._replace(doubt=doubt)
            if token.kind is Kind.COMMAND:
                if self.macro_for(token):
                    yield token
                    continue
                if self._obey(token):
                    continue
            elif token.kind is not Kind.SPACE and self._obey_grouping(token):
                continue
            self._is_global = False
            yield token

    def within(self, tokens: Sequence[Token], where: Location, is_trial: bool) -> Iterator[Token]:
        """Go through some tokens as a group of their own. A trial leaves no definition behind."""
        outside = self.stream, self._is_trial
        depth = len(self._groups)
        self.stream = TokenStream()
        self._is_trial |= is_trial
        self._push(tokens, where)
        self.open_group()
        yield from self
        while len(self._groups) > depth:
            self.close_group()
        self.stream, self._is_trial = outside

    def macro_for(self, token: Token) -> Macro | None:
        """Look a command up. One that calls itself without end counts as undefined."""
        return self.macros.get(_key(token)) if token.depth < MAX_NESTING else None

    def body_of(self, call: Token, macro: Macro, arguments: Sequence[list[Token]]) -> list[Token]:
        """Return a macro's body with its arguments filled in."""
        tokens: list[Token] = []
        for kind, text, _, depth, _ in macro.body:
            if kind is not Kind.PARAMETER:
                tokens.append(Token(kind, text, call.location, max(depth, call.depth + 1)))
            elif text.startswith("##"):
                # It belongs to a definition inside this one.
                tokens.append(Token(kind, text[1:], call.location))
            elif int(text[1]) <= len(arguments):
                tokens += arguments[int(text[1]) - 1]
        return doubted(tokens, call.doubt) if call.doubt else tokens

    def expand(self, call: Token, macro: Macro, arguments: Sequence[list[Token]]) -> None:
        """Put a macro's body at the front of the stream."""
        self._push(self.body_of(call, macro, arguments), call.location)

    def open_group(self, doubt: str = "", is_math: bool = False) -> None:
        """Start a group, whose definitions will end with it."""
        self._groups.append(_Group({}, doubt or self._groups[-1].doubt, is_math))

    def close_group(self) -> None:
        """End a group, and bring back the meanings that it hid."""
        if len(self._groups) > 1:
            for name, macro in self._groups.pop().hidden.items():
                if macro:
                    self.macros[name] = macro
                else:
                    self.macros.pop(name, None)

    def _push(self, tokens: Sequence[Token], where: Location) -> None:
        self._allowance -= len(tokens) + 1
        if self._allowance < 0:
            raise InputError(
                f"the macros make over {_TOKENS_PER_SOURCE_TOKEN} times as much text as the "
                "source has, which is the limit",
                where,
            )
        self.stream.push(tokens)

    def _obey(self, call: Token) -> bool:
        """Act on a command that defines, chooses or includes, and say whether it was one."""
        name = call.text
        if name in _PREFIXES:
            self._is_global |= name == "global"
        elif name in _OPENERS:
            self.open_group()
        elif name in _CLOSERS:
            self.close_group()
        elif name in _INCLUSIONS:
            self._include(call)
        elif name == "endinput":
            file = call.location.file
            rest = takewhile(lambda token: token.location.file == file, self.stream.ahead())
            self._stop(call, len(list(rest)), r"after \endinput")
        elif name in ("else", "fi", "repeat") or self._is_condition(call):
            self._obey_condition(call)
        elif name in _FOLLOWED:
            self._read_definition(call)
        else:
            return False
        return True

    def _obey_grouping(self, token: Token) -> bool:
        """Open or close a group if the token does, and say whether the token is used up."""
        if token.kind is Kind.OPEN:
            self.open_group()
        elif token.kind is Kind.CLOSE or (token.is_text("$") and self._groups[-1].is_math):
            self.close_group()
        elif token.is_text("$"):
            self.open_group(is_math=True)
        elif token.kind in (Kind.BEGIN, Kind.END):
            return self._obey_environment(token)
        return False

    def _obey_environment(self, token: Token) -> bool:
        macro = self.macro_for(token)
        if token.text == "document":
            if token.kind is Kind.END:
                self._stop(token, len(list(self.stream.ahead())), r"after \end{document}")
        elif token.kind is Kind.BEGIN:
            is_known = macro or markup.is_plain_environment(token.text)
            doubt = token.doubt or ("" if is_known else f"\\begin{{{token.text}}}")
            self.open_group(doubt)
            if macro:
                self.expand(token, macro, macro.read_arguments(token, self.stream))
        elif macro:
            self.stream.push([Token(Kind.COMMAND, "endgroup", token.location)])
            self.expand(token, macro, [])
        else:
            self.close_group()
        return macro is not None

    # Doubts

    def _doubt_about(self, token: Token) -> str:
        doubt = self._groups[-1].doubt or self._doubt_of_the_rest
        if not doubt and self._conditions:
            doubt = next(filter(None, self._conditions), "")
        if not doubt and token.kind in (Kind.COMMAND, Kind.BEGIN):
            return self._doubt_of_macro.get(_key(token), "")
        return doubt

    def doubt_reach_of(self, call: Token) -> None:
        """Doubt the arguments of an unknown command, and any macro that one of them names."""
        cause = f"\\{call.text}"
        # \catcode`\@=11 is only the older way to say \makeatletter.
        if call.text in _FAR_REACHING and spelled(islice(self.stream.ahead(), 2)) != "`@":
            self._doubt_of_the_rest = cause
        arguments, length = _reach(call, self.stream)
        if call.text not in _CHANGE_NO_MACRO:
            for argument in arguments:
                # \csdef, \@namedef and \setboolean take a name without its backslash.
                name = spelled(argument)
                if name in self.macros or not (name in _FOLLOWED or markup.is_plain_command(name)):
                    self._doubt_macro(name, cause)
                if f"if{name}" in self.macros:
                    self._doubt_macro(f"if{name}", cause)
        self._push(doubted(self.stream.take(length), cause), call.location)

    def _doubt_macro(self, name: str, cause: str) -> None:
        self._doubt_of_macro[name] = f"{cause} (through \\{name})"

    # Definitions

    def _read_definition(self, call: Token) -> None:
        self.stream.skip_text("*")
        name = self._read_name(call)
        self._is_global |= call.text in ("gdef", "xdef")
        if call.text == "let":
            self._read_let(call, name)
        elif call.text == "newif":
            self._define(call, name, Macro([call._replace(text="iffalse")]))
            for value in ("true", "false"):
                setter = [call._replace(text=word) for word in ("let", name, f"if{value}")]
                self._define(call, f"{name[2:]}{value}", Macro(setter))
        elif call.text == "newtheorem":
            for end in ("begin", "end"):
                self._define(call, f"{end}{{{name}}}", Macro([call._replace(kind=Kind.PARAGRAPH)]))
        elif call.text in _NEW_ENVIRONMENTS:
            self._define(call, f"begin{{{name}}}", read_macro(call.text, self.stream)[0])
            self._define(call, f"end{{{name}}}", Macro(self.stream.argument()))
        else:
            self._read_command(call, f"column {name}" if call.text == "newcolumntype" else name)
        self._is_global = False

    def _read_command(self, call: Token, name: str) -> None:
        macro, is_followed = read_macro(call.text, self.stream)
        old = self.macros.get(name)
        if call.text == "providecommand" and (old or markup.is_plain_command(name)):
            return
        doubt = "" if is_followed else f"\\{call.text}"
        if call.text == "newcommand" and old and spelled(old.body) != spelled(macro.body):
            # LaTeX stops with an error here.
            doubt = "a second \\newcommand"
        self._define(call, name, macro, doubt)

    def _define(self, call: Token, name: str, macro: Macro, doubt: str = "") -> None:
        is_global = self._is_global and not self._is_trial
        if is_global:
            self.global_definitions += 1
            for group in self._groups:
                group.hidden.pop(name, None)
        else:
            self._groups[-1].hidden.setdefault(name, self.macros.get(name))
        self.macros[name] = macro
        if call.doubt or doubt:
            self._doubt_macro(name, (call.doubt or doubt).partition(" (")[0])
        elif (is_global or len(self._groups) == 1) and name not in self._may_change_later:
            self._doubt_of_macro.pop(name, None)
        if call.doubt and not call.doubt.startswith(_CONDITION):
            self._may_change_later.add(name)

    def _read_name(self, call: Token) -> str:
        """Take the name that is being defined. One that TeX must work out leaves a doubt."""
        tokens = self.stream.argument()
        if spelled(tokens) == "csname":
            tokens = self.stream.until([call._replace(text="endcsname")], call.location)
            start = spelled(takewhile(lambda token: token.kind is Kind.TEXT, tokens))
            if has_command(tokens):
                for name in [name for name in self.macros if name.startswith(start)]:
                    self._doubt_macro(name, r"\csname")
        return spelled(tokens)

    def _read_let(self, call: Token, name: str) -> None:
        self.stream.skip_text("=")
        meaning = self.stream.argument()
        # At the greatest depth, a command keeps LaTeX's meaning even if it is redefined later.
        macro = Macro([token._replace(depth=MAX_NESTING) for token in meaning])
        if has_command(meaning):
            macro = self.macro_for(meaning[0]) or macro
        self._define(call, name, macro, "".join(map(self._doubt_about, meaning[:1])))

    # Conditions

    def _is_condition(self, token: Token) -> bool:
        """Tell `\\ifnum` or a switch from `\\iff`, and from one such as `\\ifthenelse{...}`."""
        if token.kind is not Kind.COMMAND:
            return False
        if macro := self.macro_for(token):
            return len(macro.body) == 1 and macro.body[0].is_command("iftrue", "iffalse")
        following = self.stream.peek()
        takes_arguments = token.text not in _FOLLOWED and following and following.kind is Kind.OPEN
        return token.text.startswith("if") and token.text != "iff" and not takes_arguments

    def _obey_condition(self, call: Token) -> None:
        # \if0 and a space is a common way to switch text off.
        is_if_zero = call.text == "if" and spelled(islice(self.stream.ahead(), 2)) == "0"
        is_false = call.text == "iffalse" or is_if_zero
        if call.text.startswith("if") or not self._conditions:
            doubt = "" if is_false or call.text == "iftrue" else f"{_CONDITION}, \\{call.text}"
            self._conditions.append(call.doubt or doubt)
        if call.text in ("fi", "repeat"):
            self._conditions.pop()
        elif (is_false or call.text == "else") and not self._conditions[-1]:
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
            depth += self._is_condition(token) - token.is_command("fi")
            passed.append(token)
        self._set_aside(passed, "switched off by a condition")

    # Files, and the text that is not typeset

    def _tokens_of(self, job: ImportJob) -> list[Token]:
        """Return a file's tokens, without its comments and verbatim text."""
        tokens = []
        for token in tokenise(job):
            if token.kind is Kind.VERBATIM:
                self._set_aside([token], "in a verbatim or comment environment")
            elif token.kind is not Kind.COMMENT:
                tokens.append(token)
            elif not self.declarations.take(token.text.lstrip("%"), token.location):
                self._set_aside([token], "in a comment")
        self._allowance += _TOKENS_PER_SOURCE_TOKEN * len(tokens)
        return tokens

    def _set_aside(self, tokens: Iterable[Token], reason: str) -> None:
        """Record tokens that are not typeset, so that rules among them can be reported."""
        for where, line in groupby(tokens, lambda token: token.location):
            source = "".join(" " if token.kind is Kind.COMMAND else token.text for token in line)
            self.asides.append(Row(re.sub(r"\\[A-Za-z]+|[{}]", " ", source), where, reason=reason))

    def _stop(self, call: Token, length: int, reason: str) -> None:
        """Pass over the tokens after the end of a file or, if that end is doubted, doubt them."""
        if call.doubt:
            self._push(doubted(self.stream.take(length), call.doubt), call.location)
        else:
            self._set_aside(self.stream.take(length), reason)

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
        self._push(
            [t._replace(depth=call.depth + 1, doubt=call.doubt) for t in tokens], call.location
        )

    def _read_file_name(self) -> str:
        """Take a name in braces or, as plain TeX has it, up to the next space."""
        self.stream.skip_spaces()
        word = list(takewhile(lambda token: token.kind is Kind.TEXT, self.stream.ahead()))
        return spelled(self.stream.take(len(word)) or self.stream.argument())


def _key(token: Token) -> str:
    """Return the name under which a command, or one end of an environment, is defined."""
    return (
        token.text if token.kind is Kind.COMMAND else f"{token.kind.name.lower()}{{{token.text}}}"
    )


def _reach(call: Token, stream: TokenStream) -> tuple[list[list[Token]], int]:
    """Return what may be an unknown command's arguments, and how many tokens they take.

    They start on its line. They are commands, and then any groups in braces or brackets.
    """
    arguments: list[list[Token]] = []
    has_group = in_brackets = False
    seen = length = 0
    for piece in islice(stream.pieces_ahead(), _LONGEST_REACH):
        first = piece[0]
        seen += len(piece)
        if first.kind is Kind.SPACE or re.fullmatch(_FILLERS.get(call.text, "(?!)"), first.text):
            continue
        if first.kind is Kind.PARAGRAPH or not (has_group or first.location == call.location):
            break
        if in_brackets or first.is_text("["):
            has_group = True
            in_brackets = not first.is_text("]")
        elif first.kind is Kind.OPEN:
            has_group = True
        elif has_group or not _may_be_argument(first, call):
            break
        arguments.append(piece[1:-1] if first.kind is Kind.OPEN else piece)
        length = length if in_brackets else seen
    return arguments, length


def _may_be_argument(token: Token, call: Token) -> bool:
    """Say whether a token after an unknown command may be a command that it is given."""
    if token.kind is not Kind.COMMAND or token.text == "\\":
        return False
    return token.text not in _FOLLOWED or call.text in ("expandafter", "unless")
