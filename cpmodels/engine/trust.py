"""The CP-SAT parameters under which its bound is believed.

Some parameters let CP-SAT prove what is false. A list of those could never be complete, so this is the other list. Each
of these only limits the search, steers it, or turns off a method that it can do without.
"""

from collections.abc import Mapping

from instances.solving.answer import Option

SAFE_PARAMETERS = frozenset(
    (
        # When to stop
        *("max_time_in_seconds", "max_deterministic_time", "max_number_of_conflicts", "max_memory_in_mb"),
        *("absolute_gap_limit", "relative_gap_limit", "stop_after_first_solution"),
        # What to print
        *("log_search_progress", "log_subsolver_statistics", "log_prefix", "log_to_stdout", "log_to_response"),
        # Chance
        *("random_seed", "randomize_search", "permute_variable_randomly", "permute_presolve_constraint_order"),
        # Which searches run
        *("num_workers", "num_search_workers", "num_full_subsolvers", "interleave_search", "interleave_batch_size"),
        *("subsolvers", "extra_subsolvers", "ignore_subsolvers", "filter_subsolvers", "search_branching"),
        *("optimize_with_core", "use_lns", "use_rins_lns", "use_feasibility_jump", "use_feasibility_pump"),
        *("use_phase_saving", "initial_polarity", "hint_conflict_limit"),
        # How much presolve does
        *("cp_model_presolve", "cp_model_probing_level", "cp_model_use_sat_presolve", "max_presolve_iterations"),
        *("symmetry_level", "keep_all_feasible_solutions_in_presolve", "presolve_inclusion_work_limit"),
        # How much of the linear relaxation is used
        *("linearization_level", "cut_level", "max_num_cuts", "add_lp_constraints_lazily", "root_lp_iterations"),
        *("add_cg_cuts", "add_mir_cuts", "add_zero_half_cuts", "add_clique_cuts", "add_rlt_cuts", "add_lin_max_cuts"),
    )
)
RUNNER_OPTIONS = ("log", "hint")


def untrusted(options: Mapping[str, Option]) -> list[str]:
    """The names of the options that are not known to be safe."""
    return [name for name in options if name not in SAFE_PARAMETERS and name not in RUNNER_OPTIONS]
