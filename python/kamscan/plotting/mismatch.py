"""The picture of a `mismatch`: the dephasing against time, and the mismatch over a sweep."""

from matplotlib.figure import Figure

from . import style
from .cases import cases_of, name_axes
from .data import PlotError, Results
from .view import View


def draw(figure: Figure, results: Results, view: View) -> Results:
    if view.kind not in ("auto", "curves"):
        raise PlotError(f"a mismatch has no {view.kind}. Leave out --kind.")
    names = (list(view.columns) or ["mismatch"]) if len(results.swept) == 1 else []
    figure.set_figheight(3.6 + 2 * len(names))
    axes, *others = figure.subplots(1 + len(names), squeeze=False)[:, 0]
    for case in cases_of(results, view, len(style.SERIES)):
        t, phase = (results.read_series("dephasing", name, case.index) for name in ("t", "dephasing"))
        axes.plot(t, phase, color=case.colour, linewidth=1, label=case.label)
    name_axes(axes, results, view, "t", "dephasing")
    axes.margins(x=0)
    if not results.swept:
        a, b, mismatch = (float(results.read("overlap", name)) for name in ("snr_a", "snr_b", "mismatch"))
        noise = results.attributes["noise"].replace("lisa", "LISA")
        axes.set_title(
            f"mismatch {mismatch:.3g}, at signal-to-noise ratios of {a:.3g} and {b:.3g} in {noise} noise"
        )
    for panel, name in zip(others, names, strict=True):
        x = results.swept[0].values()
        panel.plot(x, results.read("overlap", name), "o-", color=style.INK, markersize=3, linewidth=0.7)
        if style.is_geometric(x):
            panel.set_xscale("log")
        name_axes(panel, results, view, results.swept[0].name, name)
    return results
