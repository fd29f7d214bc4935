"""A loss function as an inventory library might offer it: its own names, and two results.

docs/accuracy.md audits it as it stands.
"""

from scipy.stats import norm


def normal_loss(x, mean, sd):
    """E(X − x)⁺ and E(x − X)⁺."""
    z = (x - mean) / sd
    loss = sd * (norm.pdf(z) - z * (1 - norm.cdf(z)))
    return loss, loss + x - mean
