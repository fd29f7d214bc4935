"""The names of the model's inputs, and of its two versions."""

STOCKS = ("S_w", "S_R")
PARAMETERS = ("N", "lam", "L_R", "L_w", "Q_R", "Q_w")
INPUTS = STOCKS + PARAMETERS
MODELS = ("printed", "untruncated")


def flag(name: str) -> str:
    """The option that gives a value on the command line."""
    return "--" + name.replace("_", "-")
