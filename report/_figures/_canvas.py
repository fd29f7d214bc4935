"""The look that all figures share. They are narrow, so that they still read on a phone."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...numeric import System
from ...numeric._system import single_system

# Okabe and Ito's palette for colour-blind readers. Lines differ in dash or marker as well.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
VERMILION = "#D55E00"
SKY = "#56B4E9"
GREY = "#555555"

S_W_LABEL = "Warehouse safety stock $S_w$ (units)"
NS_R_LABEL = "Total retail safety stock $NS_R$ (units)"
SCALED_ERROR_LABEL = r"Relative error, in units of $(1 + \kappa)\,2^{-53}$"


def new_figure(count: int = 1, *, height: float) -> tuple[Figure, list[Axes]]:
    """A figure with `count` panels one above the other. It needs no screen, as pyplot's would."""
    figure = Figure(figsize=(5.2, height))
    figure.set_layout_engine("constrained", hspace=0.08)
    axes = [figure.add_subplot(count, 1, k + 1) for k in range(count)]
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(color="#e6e6e6", linewidth=0.6)
        panel.set_axisbelow(True)
    return figure, axes


def add_legend(figure: Figure) -> None:
    """Put the legend below the axes, where it can cover no data."""
    figure.legend(loc="outside lower center", ncols=2, frameon=False)


def literal_label(name: str) -> str:
    """A name as a label. To Matplotlib, $ would start a formula and a leading _ would hide it."""
    return name.replace("$", r"\$").lstrip("_")


def system_or_problem(system: System | None, number: int) -> System:
    """The user's system, or a problem of Table 1."""
    return System.problem(number) if system is None else single_system(system, "a figure")
