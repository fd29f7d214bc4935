"""The base class of results, which gives them a `repr`, HTML for notebooks, and `to_frame`."""

from typing import TYPE_CHECKING, Any

from ._view import View

if TYPE_CHECKING:
    import pandas


class Shown:
    """A result that shows as its `_view`.

    A dataclass that inherits from this must pass `repr=False`, or its own `repr` would be used.
    """

    def _view(self) -> View:
        raise NotImplementedError

    def _data(self) -> Any:
        """The argument of `DataFrame`. A result that holds more than it shows overrides this."""
        return dict(self._view().columns)

    def __repr__(self) -> str:
        return self._view().text()

    def _repr_html_(self) -> str:
        return self._view().html()

    def to_frame(self) -> "pandas.DataFrame":
        """Convert the result to a pandas DataFrame, with every row and every digit.

        At the prompt and in Jupyter a result shows as a short, rounded table, whose layout may
        change between releases. Use this method to work with its values.

        Returns
        -------
        pandas.DataFrame
            A row for each policy, finding, item or region.

        Raises
        ------
        ImportError
            If pandas is not installed.

        Examples
        --------
        >>> from fillrate import System
        >>> list(System.problem(1).optimize(budget=[0, 10]).to_frame()["budget"])
        [0.0, 10.0]
        """
        import pandas

        return pandas.DataFrame(self._data())
