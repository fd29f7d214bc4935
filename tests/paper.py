"""The paper's equations, typed again from its pages in plain mpmath. Nothing here is the product's.

Each takes a system `s` for its six parameters and its model's name. The untruncated model uses each
first branch everywhere.
"""

import mpmath

mp = mpmath.MPContext()
mp.dps = 60
phi = mp.npdf


def Phi(x):
    return mp.ncdf(-x)


def alpha(x):
    """(A2)."""
    return phi(x) - x * Phi(x)


def beta(x):
    """(A4)."""
    return (1 + x**2) / 2 * Phi(x) - x / 2 * phi(x)


def mu_w(s):
    """(6), and by (7) the variance too."""
    return mp.mpf(s.N) * s.lam * s.L_w


def _warehouse(s, S_w):
    """σ_w, r_w, and the window's ends and zero demand in standard units."""
    sigma, S_w = mp.sqrt(mu_w(s)), mp.mpf(S_w)
    return sigma, S_w + mu_w(s), S_w / sigma, (S_w + s.Q_w) / sigma, -sigma


def T_w(s, S_w):
    """(A3)."""
    sigma, r_w, a, b, c = _warehouse(s, S_w)
    rate = mp.mpf(s.N) * s.lam
    if r_w >= 0 or s.model == "untruncated":
        return sigma**2 / (rate * s.Q_w) * (beta(a) - beta(b))
    if r_w > -s.Q_w:
        clipped = r_w**2 / (2 * sigma**2) * Phi(c) - r_w / sigma * alpha(c)
        return sigma**2 / (rate * s.Q_w) * (beta(c) - beta(b) + clipped)
    return sigma / rate * alpha(c) - (2 * r_w + s.Q_w) / (2 * rate) * Phi(c)


def h(s, S_w):
    """(A5)."""
    sigma, r_w, a, b, c = _warehouse(s, S_w)
    if r_w >= 0 or s.model == "untruncated":
        return alpha(a) - alpha(b)
    if r_w > -s.Q_w:
        return alpha(c) - alpha(b) - r_w / sigma * Phi(c)
    return s.Q_w / sigma * Phi(c)


def mu_R(s, S_w):
    return s.lam * (s.L_R + T_w(s, S_w))


def first_branch(s, S_e, mean):
    """Of (A1)."""
    sigma = mp.sqrt(mean)
    return 1 - sigma / s.Q_R * (alpha(S_e / sigma) - alpha((S_e + s.Q_R) / sigma))


def F_R(s, S_w, S_R):
    """(A1), with (5)."""
    mean, r_R = mu_R(s, S_w), mp.mpf(s.lam) * s.L_R + S_R
    sigma, S_e = mp.sqrt(mean), r_R - mean
    if r_R >= 0 or s.model == "untruncated":
        return first_branch(s, S_e, mean)
    if r_R > -s.Q_R:
        clipped = alpha(-sigma) - r_R / sigma * Phi(-sigma)
        return 1 - sigma / s.Q_R * (clipped - alpha((S_e + s.Q_R) / sigma))
    return 1 - Phi(-sigma)
