"""Faults in the cache of machine code, in the workers, and in how a command is stopped."""

from ._mutant import mutant

_CACHE = "numeric/runtime/test_cache.py::test_"
_PROCESSES = "numeric/workers/test_any_process.py::test_"

MUTANTS = [
    mutant(
        "cache: the key leaves out what a function reads",
        "numeric/_runtime/_fingerprint.py",
        "defaults, closure, globals_read]",
        "defaults, closure]",
        _CACHE + "a_change_in_anything_that_compiled_code_reads_compiles_it_again",
    ),
    mutant(
        "cache: the key leaves out a function's own constants",
        "numeric/_runtime/_fingerprint.py",
        "code.co_exceptiontable, code.co_consts,",
        "code.co_exceptiontable,",
        _CACHE + "a_change_in_anything_that_compiled_code_reads_compiles_it_again",
    ),
    mutant(
        "workers: they import from the current folder",
        "numeric/_workers/_pool.py",
        '{"PYTHONSAFEPATH": "1"}',
        '{"PYTHONSAFEPATH": ""}',
        _PROCESSES + "a_file_in_the_current_folder_does_not_stand_in_for_a_standard_module",
    ),
    mutant(
        "workers: any version will do",
        "numeric/_workers/_remote.py",
        "if version != __version__:",
        "if False:",
        _PROCESSES + "a_worker_with_another_version_is_refused",
    ),
    mutant(
        "workers: each thread has its own pool",
        "numeric/_workers/_pool.py",
        "class _SharedPool(Executor):",
        "class _SharedPool(Executor, threading.local):",
        _PROCESSES + "threads_share_one_pool_and_a_dead_worker_is_replaced",
    ),
    mutant(
        "Ctrl-C: Python's own handler stays until a command starts",
        "cli/_main.py",
        "    take_over_signals()\n",
        "",
        "cli/test_endings.py::test_ctrl_c_outside_the_command_itself",
    ),
    mutant(
        "xlsx: an escape that the next one closes is left as it is",
        "tables/_write/_xlsx.py",
        "[_{_NOT_IN_XML}])",
        "_)",
        "tables/test_write.py::test_text_that_looks_like_xlsxs_escapes_comes_back_exactly",
    ),
]
