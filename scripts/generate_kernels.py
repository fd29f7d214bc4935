"""Write `numeric/_generated` from the SymPy expressions."""

from pathlib import Path

import numpy as np

from fillrate.symbolic._compiler import loss_table, sources

FOLDER = Path(__file__).parents[1] / "numeric" / "_generated"

if __name__ == "__main__":
    files = sources()
    FOLDER.mkdir(exist_ok=True)
    for old in FOLDER.glob("*.py"):
        if old.name not in files:
            old.unlink()
    for name, text in files.items():
        (FOLDER / name).write_text(text, encoding="utf-8")
    np.save(FOLDER / "loss_table.npy", loss_table())
