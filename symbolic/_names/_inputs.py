"""The names of the model's inputs, of the paper's two models, and of all that ship."""

STOCKS = ("S_w", "S_R")
PARAMETERS = ("N", "lam", "L_R", "L_w", "Q_R", "Q_w")
INPUTS = STOCKS + PARAMETERS
MODELS = ("printed", "untruncated")  # The paper's two. The first is the default.
REPAIRED = "repaired"  # This one is not the paper's. It is read as a user's model is.
SHIPPED = (*MODELS, REPAIRED)


def flag(name: str) -> str:
    """The option that gives a value on the command line."""
    return "--" + name.replace("_", "-")
