"""The names of the model's inputs, of the paper's two models, and of all that ship."""

STOCKS = ("S_w", "S_R")
PARAMETERS = ("N", "lam", "L_R", "L_w", "Q_R", "Q_w")
INPUTS = STOCKS + PARAMETERS
MODELS = ("printed", "untruncated")
REPAIRED = "repaired"  # ours: a text like any user's, which goes by a name of its own
SHIPPED = (*MODELS, REPAIRED)


def flag(name: str) -> str:
    """The option that gives a value on the command line."""
    return "--" + name.replace("_", "-")
