"""What the real system may have to say of a network, or refuse."""

from ...._messages import Kind, Refusal


class TooLarge(Refusal):
    """Work past a limit. It may still be within those of another method."""


class Limit(Kind):
    SIZE = "too large to compute exactly: {name} must be at most {limit:g}, not {value:.6g}"
    EVALUATION = (
        "too large to evaluate exactly: the work is {share:.3g} times the limit; it falls with "
        "fewer unlike retailers, less lumpy demand, a steadier L_w, and smaller N, lam*L_w, "
        "lam*L_R, Q_R and Q_w, or a higher r_w"
    )
    SEARCH = (
        "too large to optimize exactly: the work is {share:.3g} times the limit; it falls with "
        "fewer unlike retailers, less lumpy demand, a steadier L_w, and smaller N, lam*L_w, "
        "lam*L_R and Q_w"
    )
    SPLIT = "too large to split a budget among these retailers: give targets instead"
    ORDERS = (
        "too large to simulate: N + (N*lam*(L_R + L_w) + max(-r_w, 0))/Q_R must be at most "
        "{limit:g}, not {value:.6g}"
    )
    CYCLES = (
        "too large to simulate: N*Q_R and Q_w call for {value:.6g} demands, and a run has at most "
        "{limit:g}"
    )
    CUSTOMERS = (
        "too large to simulate: it would take {value:.3g} customers, and the limit is {limit:g}"
    )
    SIMULATED_SEARCH = "too large to search by simulation: orders or batches are too large"
    BOTH_METHODS = "{exactly}. It is also {by_simulation}"


class Fault(Kind):
    TOO_LUMPY = "sd**2/lam must be at most {limit:g}, not {value:.6g}"
    LEAD_TIME_SD = (
        "{name}_sd must be 0, or from {least:g} to {most:g} times {name}, but it is {sd:g} and "
        "{name} is {mean:g}"
    )
    REVIEW_IN_A_NETWORK = (
        "a review period is computed only for a single location, which has one retailer, L_w = 0 "
        "and Q_w = 1, and not for a network"
    )
    REVIEW_HELD_BACK = "with a review period r_w must be at least {least}, so that no order waits"
    SHORT_RUN = (
        "{option} must be at least {needed} for an honest interval with these lead times and "
        "order cycles, not {demands}"
    )


class Remark(Kind):
    STEADIER_THAN_POISSON = (
        "sd = {sd:g} is below sqrt(lam) = {root:.4g}, so demand is treated as Poisson"
    )
    TIED_TO_START = (
        "customers buy only in packs, so the long run depends on the warehouse's first stock, "
        "modulo {cycle}; the results are the mean over all such starts"
    )
