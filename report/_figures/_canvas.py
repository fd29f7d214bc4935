"""The look that all figures share. They are narrow, so that they still read on a phone."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...numeric import System
from ...numeric._system import single_system

# Okabe and Ito's palette for colour-blind readers. Lines differ in dash or marker as well.
BLUE, ORANGE, GREEN, VERMILION, SKY, GREY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#56B4E9",
    "#555555",
)
S_W, NS_R = "Warehouse safety stock $S_w$ (units)", "Total retail safety stock $NS_R$ (units)"


def panels(count: int = 1, height: float = 3.9) -> tuple[Figure, list[Axes]]:
    """A figure with panels one above the other. It is not pyplot's, so it needs no screen."""
    figure = Figure(figsize=(5.2, height))
    figure.set_layout_engine("constrained", hspace=0.08)
    axes = [figure.add_subplot(count, 1, k + 1) for k in range(count)]
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(color="#e6e6e6", linewidth=0.6)
        panel.set_axisbelow(True)
    return figure, axes


def legend(figure: Figure, columns: int = 2) -> None:
    """Below the axes, where it can cover no data."""
    figure.legend(loc="outside lower center", ncols=columns, frameon=False)


def as_text(name: str) -> str:
    """A user's name, as a label in which Matplotlib sees no mathematics and nothing to hide."""
    return name.replace("$", r"\$").lstrip("_")


def chosen(system: System | None, number: int) -> System:
    """The user's system, or a problem of Table 1."""
    return System.problem(number) if system is None else single_system(system, "a figure")
