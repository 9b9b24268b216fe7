"""Spells the options in a message as Python does."""

import keyword
import re

_WORDS = r"(?:[a-z]+(?:-[a-z]+)*(?:,[a-z]+(?:-[a-z]+)*)*)"
# The words after these flags are their values. After any other, a word goes on with the sentence.
_CHOICES = "layout|transform|prepare|missing|assume|select|plan|rule|duplicates|coupling|decimal"
_PROSE = "applies|does|is|must|takes|needs|has|and|or|to|with|in|for|out|would|cannot|if"
_TOKEN = re.compile(
    r"(?P<help> ?See 'edgewise (?:learn )?(?P<command>[-a-z ]+) --help'\.)"
    r"|(?<![\w'])'[^']*'(?!\w)"
    rf"|--(?P<choice>{_CHOICES}) (?!(?:{_PROSE})\b)(?P<value>{_WORDS})"
    r"|--(?P<flag>[a-z]+(?:-[a-z]+)*)(?: (?P<literal>'[^']*'|\d+(?:\.\d+)?(?![\w,]\w)))?"
)


def identifier(option: str) -> str:
    plain = option.replace("-", "_")
    return plain + "_" if keyword.iskeyword(plain) else plain


def _respelled(token: re.Match[str]) -> str:
    if token["help"]:
        return f" See help(edgewise.{identifier(token['command']).replace(' ', '.')})."
    if token["choice"]:
        items = token["value"].split(",")
        return f"{identifier(token['choice'])}={items if len(items) > 1 else items[0]!r}"
    if token["flag"]:
        return identifier(token["flag"]) + (f"={token['literal']}" if token["literal"] else "")
    return token[0]


def in_python(message: str) -> str:
    """What is in quotes is the user's own text, and stays."""
    return _TOKEN.sub(_respelled, message)
