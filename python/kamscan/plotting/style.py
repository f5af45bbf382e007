"""Type, colours and labels that all pictures share."""

import re
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .data import Array, Results

WIDTH = 7.0
"""Inches: both columns of a journal page."""

SETTINGS: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 10.5,
    "mathtext.fontset": "stix",
    "text.usetex": False,
    "text.parse_math": True,
    "figure.titlesize": 11,
    "axes.titlesize": 10.5,
    "axes.linewidth": 0.6,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-4, 5),
    "axes.formatter.offset_threshold": 6,
    "legend.fontsize": 9.5,
    "legend.frameon": False,
    "legend.handletextpad": 0.4,
    "legend.handlelength": 1.2,
    "legend.columnspacing": 1.4,
    "xtick.minor.visible": True,
    "ytick.minor.visible": True,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.minor.width": 0.4,
    "ytick.minor.width": 0.4,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.hashsalt": "kamscan",
}

# Okabe and Ito's colours, which stay apart for colour-blind readers.
INK, CHAOTIC, RESONANT = "#20303c", "#d55e00", "#0072b2"
UNDECIDED = "#009e73"
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c8c8c")

# None of these occurs in the colour maps.
NO_VALUE, NO_LIMIT = "#ffffff", "#f4cfae"
LABEL_COLOURS = {
    "forbidden": "#e4e4e4",
    "plunged": "#111111",
    "escaped": "#8a8a8a",
    "no_crossing": "#b5dcf2",
    "singular": "#7a4a21",
    "inaccurate": "#f7b6d2",
    "invalid": "#d9c9a3",
    "spacelike": "#c5e8c1",
    "missed": "#bdbdbd",
    "transient": RESONANT,
    "sustained": CHAOTIC,
    "regular": RESONANT,
    "chaotic": CHAOTIC,
    "undecided": "#f0e442",
}

SYMBOLS = {
    **{
        name: f"${name}$"
        for name in ("a", "b", "e", "f", "m", "p", "q", "r", "t", "x", "y", "z", "E", "Q", "S")
    },
    **{name: f"$\\{name}$" for name in ("rho", "tau", "phi", "theta", "epsilon")},
    "Lz": "$L_z$",
    "Jz": "$J_z$",
    "Edot": r"$\dot E$",
    "Ldot": r"$\dot L_z$",
    "h_plus": "$h_+$",
    "h_cross": r"$h_\times$",
    "theta_view": r"$\Theta$",
    "phi_view": r"$\Phi$",
    "iota_deg": r"$\iota$",
    "mass_ratio": "mass ratio",
    "residence_time": "residence time",
    "P_r": "$P_r$",
    "alpha_deg": r"$\alpha$",
    "beta_deg": r"$\beta$",
    "rhodot": r"$\dot\rho$",
    "V": "$V$",
    "E_min": r"$E_\mathrm{min}$",
    "p_r": "$p_r$",
    "p_rho": r"$p_\rho$",
    "rdot": r"$\dot r$",
    "xdot": r"$\dot x$",
    "ydot": r"$\dot y$",
    "p_x": "$p_x$",
    "omega_r": r"$\Omega_r$",
    "omega_theta": r"$\Omega_\theta$",
    "omega_phi": r"$\Omega_\phi$",
    "frequency_ratio": r"$\Omega_r/\Omega_\theta$",
    "rotation_number": r"rotation number $\nu$",
    "rotation_error": r"error of $\nu$",
    "rho_fraction": r"fraction of the allowed interval of $\rho$",
    "log_growth": r"$\ln\,|\xi|$",
    "delta_Q": r"$\delta\mathcal{Q}$",
    "eps": r"$\varepsilon$",
    "phase_error": "phase error",
    "action_error": "action error",
    "mlce": "mLCE",
    "fli": "FLI",
    "megno": "MEGNO",
    "sali": "SALI",
}


def plain(text: str) -> str:
    """The user's text, safe from being read as mathematics."""
    return "".join(letter if letter.isprintable() else " " for letter in text).replace("$", r"\$")


def symbol(name: str) -> str:
    return SYMBOLS.get(name) or plain(name)


def units_of(results: Results, name: str) -> str:
    """The end of an axis label; empty if the column has no units."""
    column = results.columns().get(name)
    if column is None or column.units in ("", "1"):
        return ""
    units = re.sub(r"\^(-?\d+)", r"$^{\1}$", plain(column.units))
    return f"  [{units}]"


def axis_label(results: Results, name: str) -> str:
    return symbol(name) + units_of(results, name)


def distance_from_axis(radius: str) -> str:
    """In terms of the radial coordinate of that name, as mathematics."""
    return {"rho": r"\rho", "x": r"x\,\sqrt{1 - y^2}"}.get(radius, r"r\,\sin\theta")


def equation(name: str, value: float, initial: bool = False) -> str:
    """`initial` marks the value of a coordinate at the start."""
    digits, _, exponent = f"{value:.10g}".partition("e")
    power = rf"$\times 10^{{{int(exponent)}}}$" if exponent else ""
    return f"{symbol(name)}{'(0)' if initial else ''} = {digits.replace('-', '−')}{power}"


def label_colour(word: str, code: int) -> str:
    return LABEL_COLOURS.get(word, SERIES[(code + 2) % len(SERIES)])


def is_geometric(values: Array) -> bool:
    """Whether a sweep was meant for a logarithmic axis: it spans decades, in steps of like ratio."""
    values = np.unique(values[np.isfinite(values)])
    if len(values) < 3 or values[0] <= 0 or values[-1] < 100 * values[0]:
        return False
    steps = np.diff(np.log(values))
    return bool(steps.max() < 3 * steps.min())


def say(axes: Axes, text: str) -> None:
    """Explains an empty panel."""
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", va="center", color="0.35")


def add_legend(figure: Figure) -> None:
    """One legend under all panels, with each entry once."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    if not entries:
        return
    columns = min(len(entries), 6 if max(map(len, entries)) < 15 else 4)
    height = (0.1 + 0.2 * -(-len(entries) // columns)) / figure.get_figheight()
    figure.set_layout_engine("constrained", rect=(0, height, 1, 1 - height))
    figure.legend(handles=list(entries.values()), labels=list(entries), loc="lower center", ncols=columns)


def legend_entry(axes: Axes, label: str, colour: Any, marker: str = "o") -> None:
    size, edge = (8, 0.4) if marker == "s" else (4, 0 if marker == "o" else 0.6)
    axes.plot([], [], marker, color=colour, markersize=size, mew=edge, mec="0.3", label=label)
