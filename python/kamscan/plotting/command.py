"""The command line of `kamscan plot`."""

import argparse
import math
import re
import signal
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from .data import Interval, PlotError
from .figure import check_output, draw, save
from .reader import open_results
from .style import WIDTH
from .view import KINDS, View

EXAMPLES = """examples:
  kamscan plot map.h5                                    # writes map.png
  kamscan plot curve.h5 -o island.pdf --zoom rho=8.9:9.15 --zoom rhodot=-0.01:0.01
  kamscan plot map.h5 -o chaos.png --columns fli,verdict
  kamscan plot cube.h5 --at b=2.1"""

MOST_PIXELS = 200e6


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise PlotError(f"{message}. See kamscan plot --help.")


def _numbers(text: str, separator: str, count: int, example: str) -> list[float]:
    try:
        # The program's own spellings: a Unicode minus, Fortran's 1.0D-4 and Mathematica's 1.*^-4.
        numbers = [float(word) for word in re.sub(r"[dD]|\*\^", "e", text.replace("−", "-")).split(separator)]
    except ValueError:
        numbers = []
    if len(numbers) != count or not all(map(math.isfinite, numbers)):
        raise argparse.ArgumentTypeError(f"cannot read '{text}'; write it like {example}")
    return numbers


def _at(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    return name, _numbers(value or text, ":", 1, "b=2.1")[0]


def _zoom(text: str) -> tuple[str, Interval]:
    name, _, value = text.partition("=")
    start, end = _numbers(value or text, ":", 2, "rho=8.9:9.2")
    return name, (start, end)


def _size(text: str) -> tuple[float, float]:
    width, height = _numbers(text.lower(), "x", 2, "7x4.5")
    if not all(2 <= side <= 100 for side in (width, height)):
        raise argparse.ArgumentTypeError("each side must be from 2 to 100 inches")
    return width, height


def _dpi(text: str) -> float:
    (dpi,) = _numbers(text, ":", 1, "300")
    if not 30 <= dpi <= 2400:
        raise argparse.ArgumentTypeError("must be from 30 to 2400")
    return dpi


def _orbits(text: str) -> int:
    if text == "all":
        return sys.maxsize
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"cannot read '{text}'; give a count from 1 up, or all")
    return int(text)


def _parser() -> Parser:
    parser = Parser(
        prog="kamscan plot",
        usage="kamscan plot FILE.h5 [options]",
        description="Draws a result file, and picks the picture that suits it.",
        epilog=EXAMPLES,
        formatter_class=lambda prog: argparse.RawDescriptionHelpFormatter(prog, max_help_position=28),
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("file", type=Path, metavar="FILE.h5", help="a result saved with -o")
    add("-o", "--output", type=Path, metavar="FILE", help="a .png, .pdf or .svg file (FILE.png)")
    add("--force", action="store_true", help="replace the output if it exists")
    add("--at", type=_at, action="append", metavar="NAME=VALUE", help="hold a swept quantity; repeatable")
    add("--zoom", type=_zoom, action="append", metavar="NAME=FROM:TO", help="range of an axis or colour bar")
    add("--columns", metavar="A,B", help="the columns to draw, one panel each (rotation_number,mlce)")
    add("--kind", choices=KINDS, default="auto", metavar="KIND", help=f"{', '.join(KINDS)} (auto)")
    add(
        "--orbits", type=_orbits, metavar="N|all", help="the most orbits in a section (as many as stay apart)"
    )
    add("--title", metavar="TEXT", help="in place of the model and its quantities; '' for none")
    add("--size", type=_size, metavar="WxH", help="in inches (7 wide)")
    add("--dpi", type=_dpi, default=300, metavar="N", help="resolution of a PNG and of dense layers (300)")
    add("-q", "--quiet", action="store_true", help="print errors only")
    # A partial run, which the program has turned into HDF5.
    parser.add_argument("--stand-in", type=Path, help=argparse.SUPPRESS)
    return parser


def _plot(options: argparse.Namespace) -> None:
    def note(text: str) -> None:
        if not options.quiet:
            print(text, file=sys.stderr)

    view = View(
        kind=options.kind,
        columns=[name.strip() for name in options.columns.split(",")] if options.columns else (),
        at=dict(options.at or ()),
        zoom=dict(options.zoom or ()),
        orbits=options.orbits,
        title=options.title,
        size=options.size,
        note=lambda text: note(f"note: {text}"),
    )
    if math.prod(options.size or (WIDTH, WIDTH)) * options.dpi**2 > MOST_PIXELS:
        raise PlotError(f"that is over {MOST_PIXELS / 1e6:.0f} million pixels. Lower --dpi or --size.")
    with open_results(options.stand_in or options.file) as results:
        output = options.output or Path(str(options.file).removesuffix(".checkpoint")).with_suffix(".png")
        check_output(output, options.force)
        if output.exists() and not options.stand_in and output.samefile(options.file):
            raise PlotError(
                f"the picture would replace the result {options.file}. Give another name with -o."
            )
        figure = draw(results, view)
    save(figure, output, options.dpi, options.force)
    note(f"wrote {output}")


def main(arguments: Sequence[str]) -> int:
    try:
        _plot(_parser().parse_args(arguments))
    except (PlotError, OSError) as error:
        print(f"kamscan plot: {error}", file=sys.stderr)
        return 2 if isinstance(error, PlotError) else 1
    return 0


def run(command: Callable[[Sequence[str]], int] = main) -> NoReturn:
    """A command as a whole process, which removes its partial file when it is told to stop."""
    stops = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)

    def stop(number: int, _: object) -> NoReturn:
        for each in stops:
            signal.signal(each, signal.SIG_IGN)
        sys.exit(128 + number)

    for each in stops:
        if signal.getsignal(each) != signal.SIG_IGN:
            signal.signal(each, stop)
    sys.exit(command(sys.argv[1:]))
