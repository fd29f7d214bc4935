"""The paper's ten test problems (Table 1)."""

from numbers import Integral

from ..._messages import InputError, brief

# Q_R, L_R, Q_w, L_w, then the printed ratios L_w/L_R and Q_w/Q_R; as text, so they stay exact.
TABLE_1 = {
    1: ("5", "0.1", "20", "0.1", "1", "4"),
    2: ("15", "0.3", "90", "0.45", "1.5", "6"),
    3: ("40", "0.8", "400", "2", "2.5", "10"),
    4: ("15", "0.3", "150", "0.75", "2.5", "10"),
    5: ("15", "0.3", "60", "0.3", "1", "4"),
    6: ("40", "0.1", "160", "0.8", "8", "4"),
    7: ("24", "0.5", "96", "0.5", "1", "4"),
    8: ("40", "0.1", "160", "0.4", "4", "4"),
    9: ("40", "0.8", "400", "1", "1.25", "10"),
    10: ("40", "0.8", "400", "0.5", "0.625", "10"),
}


def problem(number: int) -> dict[str, float]:
    """The six parameters of a test problem, with the paper's N = 2 and λ = 100.

    >>> problem(1)
    {'N': 2.0, 'lam': 100.0, 'L_R': 0.1, 'L_w': 0.1, 'Q_R': 5.0, 'Q_w': 20.0}
    """
    if not isinstance(number, Integral) or number not in TABLE_1:
        raise InputError(f"problem must be a row of Table 1, from 1 to 10, not {brief(number)}")
    Q_R, L_R, Q_w, L_w = map(float, TABLE_1[number][:4])
    return {"N": 2.0, "lam": 100.0, "L_R": L_R, "L_w": L_w, "Q_R": Q_R, "Q_w": Q_w}
