"""Write the function that runs a program over arrays, one block of points at a time.

Each routine is its own short loop over a block that stays in the first-level cache. The processor
can then overlap several turns of it; in one long loop it would wait on each step.

Each name in the function is a pointer to a block of values: in an input, in the output, or in a
*row* on the stack.
"""

from collections.abc import Collection, Iterable, Sequence

from sympy import Symbol

from .._code import FIXED_INPUTS, Program, Role, Routine, in_code


def array_function(program: Program, inputs: Sequence[Symbol]) -> list[str]:
    """The lines of the function `array`, which takes these inputs in this order."""
    loops = _Loops(program)
    read = {symbol for routine in program.routines for symbol in routine.inputs}
    used = {symbol: k for k, symbol in enumerate(inputs) if symbol in read}
    once = [f"all_{symbol} = repeated(inputs[{k}], row())" for symbol, k in used.items()]
    once += [f"{x} = {'row()' if owner == x else owner}" for x, owner in loops.rows.items()]
    each_block = [f"{x} = block(inputs[{k}], start, all_{x})" for x, k in used.items()]
    return [
        "@compiled",
        "def array(inputs: Any, size: int, varied: bool, out: Any, offset: int) -> None:",
        *_indented(once),
        "    own = -1 if varied else 0  # points that share parameters read only the first lanes",
        "    for first in range(0, size, BLOCK):",
        "        start = min(first, size - BLOCK)  # the last block overlaps the one before",
        *_indented(_indented(each_block + loops.lines())),
    ]


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"    {line}" for line in lines]


class _Loops:
    """The loops that a program runs over one block."""

    def __init__(self, program: Program) -> None:
        self._routines = program.routines
        self._results = list(program.outputs.values())
        self.rows = _stack_rows(program.routines, self._results)
        self._fixed = {*FIXED_INPUTS, *map(in_code, program.parameters)}
        for routine in program.routines:
            if routine.role is Role.PARAMETERS:
                self._fixed.update(routine.outputs)

    def lines(self) -> list[str]:
        loops: list[list[Routine]] = []
        for routine in self._routines:
            if loops and self._shares_a_loop(loops[-1][-1], routine):
                loops[-1].append(routine)
            else:
                loops.append([routine])
        return [line for routines in loops for line in self._loop(routines)]

    def _shares_a_loop(self, previous: Routine, routine: Routine) -> bool:
        """A stage's forms are short enough to run while the next read of the table is awaited."""
        is_one_stage = previous.role is Role.STAGE_LOSSES and routine.role is Role.STAGE_FORMS
        return is_one_stage and not self._output_blocks(routine)

    def _output_blocks(self, routine: Routine) -> dict[Symbol, str]:
        """For each of the program's results that a routine computes, its place in the output."""
        return {
            symbol: f"into(out, {self._results.index(symbol)}, offset + start)"
            for symbol in routine.outputs
            if symbol in self._results
        }

    def _loop(self, routines: Sequence[Routine]) -> list[str]:
        """One loop. Its first routine decides when it runs, and alone may compute results."""
        body = [line for routine in routines for line in self._call(routine)]
        loop = ["i = 0", "while i < BLOCK:", *_indented([*body, "i = advance(i)"])]
        first = routines[0]
        blocks = self._output_blocks(first)
        if first.role is Role.PARAMETERS:
            copies = [f"copy({symbol}, {block})" for symbol, block in blocks.items()]
            return ["if first == 0 or varied:", *_indented(loop), *copies]
        pointers = [f"{symbol} = {block}" for symbol, block in blocks.items()]
        if first.guard is None:
            return [*pointers, *loop]
        return [*pointers, f"if any_below_one({first.guard}):", *_indented(loop)]

    def _call(self, routine: Routine) -> list[str]:
        """Load a routine's inputs, call it, and store those of its outputs that are read."""
        loads = (f"load({x}, {'i & own' if x in self._fixed else 'i'})" for x in routine.inputs)
        targets = (f"new_{x}" for x in routine.outputs)
        stored = (x for x in routine.outputs if x in self.rows or x in self._results)
        return [
            f"{', '.join(targets)} = {routine.name}({', '.join(loads)})",
            *(f"store({x}, i, new_{x})" for x in stored),
        ]


def _stack_rows(routines: Sequence[Routine], results: Collection[Symbol]) -> dict[Symbol, Symbol]:
    """For each value that passes between routines, the first value to use the same row.

    A row is used again once its value is dead, so that the rows leave room in the cache for the
    table. A guarded routine overwrites its fallbacks, which stand if it is skipped.
    """
    last_read = {x: k for k, each in enumerate(routines) for x in (*each.inputs, each.guard)}
    rows, live, free = dict[Symbol, Symbol](), list[Symbol](), list[Symbol]()
    for k, routine in enumerate(routines):
        if routine.role is Role.PARAMETERS:  # these last from block to block
            rows |= {symbol: symbol for symbol in routine.outputs}
            continue
        free += [rows[x] for x in live if last_read[x] == k and x not in routine.fallbacks.values()]
        live = [x for x in live if last_read[x] > k]
        for symbol in routine.outputs:
            if symbol not in last_read or symbol in results:
                continue
            if symbol in routine.fallbacks:
                rows[symbol] = rows[routine.fallbacks[symbol]]
            else:
                rows[symbol] = free.pop() if free else symbol
            live.append(symbol)
    return rows
