"""All that the Coq proofs may assume, by exact name.

Being in the standard library is not enough: `Coq.Compat.AdmitAxiom` there proves anything.
"""

_BY_MODULE = {
    # Classical logic, and the classical real numbers.
    "Logic.Classical_Prop": "classic",
    "Logic.FunctionalExtensionality": "functional_extensionality_dep",
    "Reals.ClassicalDedekindReals": "sig_forall_dec sig_not_dec",
    # The machine's integers and doubles, with which Interval computes, and their specifications.
    "Numbers.Cyclic.Int63.PrimInt63": "int add sub land lor lsl lsr eqb leb ltb",
    "Numbers.Cyclic.Int63.Uint63": "of_to_Z add_spec sub_spec land_spec lor_spec lsl_spec "
    "lsr_spec eqb_correct eqb_refl leb_spec ltb_spec",
    "Floats.PrimFloat": "float abs opp add sub mul div sqrt classify compare eqb ltb frshiftexp "
    "ldshiftexp next_down next_up normfr_mantissa of_uint63",
    "Floats.FloatAxioms": "Prim2SF_SF2Prim Prim2SF_valid SF2Prim_Prim2SF abs_spec opp_spec "
    "add_spec sub_spec mul_spec div_spec sqrt_spec classify_spec compare_spec eqb_spec ltb_spec "
    "frshiftexp_spec ldshiftexp_spec next_down_spec next_up_spec normfr_mantissa_spec "
    "of_uint63_spec",
}
_LIBRARY_NAMES = ("Coq", "Stdlib", "Corelib")  # the last two since Coq became Rocq

ALLOWED = frozenset(
    f"{library}.{module}.{name}"
    for library in _LIBRARY_NAMES
    for module, names in _BY_MODULE.items()
    for name in names.split()
)
