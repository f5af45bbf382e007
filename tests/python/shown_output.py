"""Compares the output that a page shows with what the program prints."""

import doctest
import re
from decimal import Decimal

NUMBER = re.compile(r"(?<![\w.])[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?![\w])")
# The time and the hardware of a summary.
MACHINE = re.compile(r", in \S+ (?:s|min) on .*")
DIGITS = 1e-8
"""Later digits depend on the processor."""
ROUNDING = 1e-9
"""Numbers below this are errors of the integration, of which only the magnitude counts."""


def agree(shown, printed):
    """To one unit of the last digit that is shown. A whole number is exact."""
    a, b = float(shown), float(printed)
    if 0 < abs(a) < ROUNDING and b != 0:
        return 1 / 30 < a / b < 30
    unit = 0 if re.fullmatch(r"[-+]?\d+", shown) else 10.0 ** Decimal(shown).as_tuple().exponent
    return abs(a - b) <= max(1.001 * unit, DIGITS * abs(a))


def line_agrees(shown, printed):
    """A line may end in ..., which stands for the rest."""
    lines = [" ".join(MACHINE.sub("", line).split()) for line in (shown.removesuffix("..."), printed)]
    words = [NUMBER.sub("#", line) for line in lines]
    if not (words[1].startswith(words[0]) if shown.endswith("...") else words[0] == words[1]):
        return False
    return all(agree(*pair) for pair in zip(*map(NUMBER.findall, lines), strict=False))


def missing_line(shown, printed):
    """The first shown line that is not printed, in its order. A page may leave out lines."""
    rest = iter(printed.splitlines())
    for line in shown.splitlines():
        if line.strip() not in ("", "...") and not any(line_agrees(line, other) for other in rest):
            return line
    return None


class Checker(doctest.OutputChecker):
    def check_output(self, want, got, optionflags):
        return missing_line(want, got) is None


def unfounded_numbers(page):
    """Numbers in the text, with three decimals or more, that no block of the page has."""
    code = r"^```.*?^```|^ {4}[^\n]*"
    known = NUMBER.findall(" ".join(re.findall(code, page, re.MULTILINE | re.DOTALL)))
    text = re.sub(rf"{code}|`[^`]*`|\]\([^)]*\)|arXiv:\S+", "", page, flags=re.MULTILINE | re.DOTALL).replace(
        "−", "-"
    )
    precise = [number for number in NUMBER.findall(text) if re.search(r"\.\d{3}", number)]
    return [number for number in precise if not any(agree(number, other) for other in known)]
