"""The private functions of SymPy that we call, so that a change in one is noticed at once."""

from .mechanism import relies_on

# By module, each with the number of arguments that we pass.
CALLED = {
    "core.evalf": {"pure_complex": 1},
    "core.mul": {"_keep_coeff": 3},
    "polys.densearith": {
        "dup_exquo_ground": 3,
        "dup_mul_ground": 3,
        "dup_pdiv": 3,
        "dup_prem": 3,
        "dup_sub_mul": 4,
    },
    "polys.densebasic": {
        "dmp_eject": 3,
        "dmp_from_dict": 3,
        "dmp_ground_p": 3,
        "dmp_inject": 3,
        "dmp_to_dict": 3,
        "dmp_zero_p": 2,
        "dup_strip": 1,
    },
    "polys.densetools": {"dup_diff": 3, "dup_eval": 3},
    "polys.factortools": {"dup_factor_list": 2},
    "polys.galoistools": {"gf_pow_mod": 5},
    "polys.matrices.dense": {"ddm_idet": 2, "ddm_irref_den": 2},
    "polys.matrices.sdm": {"sdm_rref_den": 2},
    "polys.polyroots": {"roots_quadratic": 1},
    "polys.polyutils": {"_sort_factors": 1, "parallel_dict_from_basic": 1},
    "printing.precedence": {"precedence": 1},
    "solvers.solvers": {"_invert": 2, "_vsolve": 2, "denoms": 1},
    "utilities.iterables": {"iterable": 1},
}

for _module, _functions in CALLED.items():
    for _name, _count in _functions.items():
        relies_on(f"sympy.{_module}:{_name}", _count)
