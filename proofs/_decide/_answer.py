"""The result of `check`."""

from dataclasses import dataclass

from ..._views import Shown, View
from .._core import Record


@dataclass(frozen=True, repr=False)
class Check(Shown):
    """The verdict of `check` on your claim, with its evidence.

    Attributes
    ----------
    verdict : str
        ``"proved"`` if the claim holds on an unbounded box, ``"certified"`` if it holds on a
        bounded one, ``"refuted"`` if it fails at the witness, or else ``"undecided"``.
    model : str
        The name of the model.
    evidence : str
        How it was decided, or what was tried and what might help. It ends with the notes.
    witness : dict or None
        If the claim is refuted, a point that meets the hypotheses and at which the claim fails.
        Each input is exact: an integer, or a decimal as text.
    remaining : tuple of dict
        If the claim is undecided, the parts of the box that are left. Each maps a name to its
        range ``(low, high)``.
    boxes : int
        How many parts of the box were examined.
    steps : tuple
        The steps of the proofs that were found, in the form of `Finding.steps`.
    notes : tuple of str
        What was assumed of a model, and what each derivative holds fixed.
    model_text : str or None
        The text of the model, if it is your own.
    meant : str or None
        The claim that you probably had in mind, if it is another. The verdict is always on the
        one that you wrote.

    Examples
    --------
    >>> from fillrate import check
    >>> found = check("x**2 > x", over={"x": (0, 2)})
    >>> found.verdict, found.witness
    ('refuted', {'x': 0})
    """

    verdict: str
    model: str
    evidence: str
    witness: dict[str, int | str] | None
    remaining: tuple[dict[str, tuple[int | str, int | str]], ...]
    boxes: int
    steps: tuple[Record, ...] = ()
    notes: tuple[str, ...] = ()
    model_text: str | None = None
    meant: str | None = None

    def _view(self) -> View:
        rows = [self.witness] if self.witness else self.remaining
        return View.of_rows(f"{self.verdict} ({self.model} model)", rows, [self.evidence])
