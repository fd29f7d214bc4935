"""The proofs, as data for the core to check. Each file builds on those before it in this order:

`_normal`, `_window`, `_theory`, `_formulas`, `_stages`, `_stationary`, `_budget`, `_unimodal`,
`_deterministic`.
"""
