"""Mistakes that a compiler's author might make, each as one edit to the source.

`right` must occur exactly once in its file, however the formatter has wrapped it.
"""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]


class Fault(NamedTuple):
    name: str
    path: str  # under compiler/ or runtime/
    right: str
    wrong: str
    ring: str = "Z"

    @property
    def file(self):
        return Path("runtime" if self.path.startswith("scmvm") else "compiler", self.path)

    def places_in(self, text):
        words = re.findall(r"\w+|\S", self.right)
        return list(re.finditer(r"\s*".join(map(re.escape, words)), text))

    def applied_to(self, text):
        (place,) = self.places_in(text)
        return text[: place.start()] + self.wrong + text[place.end() :]


FRONT_END = [
    Fault(
        "minus groups to the right",
        "pdsc/frontend/grammar.py",
        '("left", "+", "-")',
        '("right", "+", "-")',
    ),
    Fault(
        "a shadowing declaration reads itself",
        "pdsc/frontend/checker.py",
        'self.values(node, len(node.names), "variable", inner)',
        '[self.scopes.declare(name, "scalar") for name in node.names]; '
        'self.values(node, len(node.names), "variable", inner); return True',
    ),
    Fault(
        "a constant's remainder has the sign of its dividend",
        "pdsc/frontend/constants.py",
        "left % right if right else 0",
        "abs(left) % abs(right) * (-1 if left < 0 else 1) if right else 0",
    ),
    Fault(
        "a for bound is read again",
        "pdsc/lowering/statements.py",
        "stop = self.compute(Copy, self.value(node.stop))",
        "stop = self.value(node.stop)",
    ),
    Fault(
        "an update reads its target after the call on its right",
        "pdsc/lowering/statements.py",
        "old = self.value(node.target)",
        "new = self.value(node.value); old = self.value(node.target); "
        "return self._write(node.target.symbol, self.apply(node.operator, old, new))",
    ),
    Fault(
        "a parallel assignment is done in sequence",
        "pdsc/lowering/statements.py",
        "if isinstance(value, Value) and value.name else value",
        "if False else value",
    ),
    Fault(
        "a range that counts down leaves out its end",
        "pdsc/lowering/statements.py",
        "if node.is_inclusive:",
        "if node.is_inclusive and node.stride > 0:",
    ),
    Fault(
        "a negative index goes unchecked",
        "pdsc/lowering/expressions.py",
        'self.check(index, ">=",',
        'self.check(self.compute(Add, index, 1), ">=",',
    ),
]

PASSES = [
    Fault(
        "folded division rounds toward zero",
        "pdsc/passes/constants.py",
        "divide(left, right)",
        "[-n for n in divide(-left, right)] if left < 0 else divide(left, right)",
    ),
    Fault(
        "two array parameters are assumed to differ",
        "pdsc/backends/operands.py",
        "self.base is not other.base or self.offset == other.offset",
        "self.base is other.base and self.offset == other.offset",
    ),
    Fault(
        "each array parameter is thought to be an array of its own",
        "pdsc/lowering/aliases.py",
        "found.get(name, 0) | own",
        "found.get(name) or 2 << len(found)",
    ),
    Fault(
        "an array is thought never to take the cells of one that has gone",
        "pdsc/lowering/aliases.py",
        "reused = _PASSING",
        "pass",
    ),
    Fault(
        "an index is kept across a store in a loop",
        "pdsc/ir/held_cells.py",
        "total |= self._written[each]",
        "pass",
    ),
    Fault(
        "a load is hoisted past a store",
        "pdsc/passes/hoist.py",
        "and not instruction.arrays & written",
        "",
    ),
    Fault(
        "an inequality is multiplied by what may be negative",
        "pdsc/ir/guards.py",
        "return for_weight + found",
        "return found",
    ),
    Fault(
        "a proof about a product is off by one row",
        "pdsc/ir/prover.py",
        "self.algebra.times(limit,",
        "self.algebra.times(limit.shifted(-1),",
    ),
    Fault(
        "a fill that stops short spares the clearing",
        "pdsc/passes/dead_fills.py",
        "min(before.constant, beyond.constant) < 0",
        "before.constant < 0",
    ),
    Fault(
        "a table with two negative sides is thought to be filled",
        "pdsc/passes/dead_fills.py",
        "Linear({}) if holds else later.side",
        "Linear({})",
    ),
    Fault(
        "an effect before a base case happens twice",
        "pdsc/passes/base_cases.py",
        "isinstance(each, (*REMOVABLE, Check))",
        "not isinstance(each, Call)",
    ),
    Fault(
        "a call that was copied with a base case skips its callee's tests",
        "pdsc/passes/base_cases.py",
        "or each in changes",
        "",
    ),
    Fault(
        "a sum repeated after its loop is another sum",
        "pdsc/passes/sink.py",
        "again = sum_.clone()",
        "again = sum_.clone(); again.args[1] = 0",
    ),
    Fault(
        "two inlined levels of a recursion get the same arguments",
        "pdsc/passes/unroll_recursion.py",
        "bodies = dict.fromkeys(chosen, copied(procedure))",
        "bodies = dict.fromkeys(chosen, copied(procedure)); chosen[-1].args = chosen[0].args[:]",
    ),
    Fault(
        "a swap uses a difference from before a store",
        "pdsc/passes/differences.py",
        "for each in writes[:2]",
        "for each in writes[-2:]",
    ),
    Fault(
        "a side is recovered from its difference with the wrong sign",
        "pdsc/passes/differences.py",
        "(test.args[::-1], Sub)",
        "(test.args[::-1], Add)",
    ),
    Fault(
        "a store moves up past a load of its cell",
        "pdsc/passes/split_joins.py",
        "isinstance(user, Store) and isinstance(each, Load)",
        "False",
    ),
    Fault(
        "a load is forwarded past a call",
        "pdsc/passes/value_numbering.py",
        "self.cells.overwrite(ANY_ARRAY)",
        "self.cells.overwrite(0 if isinstance(instruction, Call) else ANY_ARRAY)",
    ),
    Fault(
        "a check is hoisted out of a loop that never runs",
        "pdsc/passes/hoist.py",
        "isinstance(instruction, Pure) or",
        'isinstance(instruction, Pure) or instruction.kind == "check" or',
    ),
    Fault(
        "a promoted global is hidden from a callee",
        "pdsc/passes/promote_globals.py",
        "touched[component[0]] |= touched[instruction.callee]",
        "pass",
    ),
    Fault(
        "a call whose results are then changed counts as a tail call",
        "pdsc/passes/tail_calls.py",
        "_returned(end) == call.results",
        "_returned(end) is not None",
    ),
    Fault(
        "a range proof is off by one",
        "pdsc/passes/bounds_checks.py",
        "prover.shows(goal,",
        "prover.shows(goal.shifted(1),",
    ),
    Fault(
        "a remainder is assumed not to be negative",
        "pdsc/ir/bounds.py",
        "if is_lower and holds(divisor):",
        "if is_lower:",
    ),
    Fault(
        "an induction over calls looks at one caller",
        "pdsc/ir/prover.py",
        "self._callers.get(known.procedure.name, [])",
        "self._callers.get(known.procedure.name, [])[:1]",
    ),
    Fault(
        "a versioned loop's guard is off by one",
        "pdsc/passes/version_loops.py",
        "guard_loop(loop, plan.guards,",
        "guard_loop(loop, [guard.shifted(1) for guard in plan.guards],",
    ),
    Fault(
        "an unrolled loop forgets its stride",
        "pdsc/passes/unroll_counted.py",
        "(1 - factor) * count.step",
        "1 - factor",
    ),
    Fault(
        "a loop that steps over its != bound is written out as if it ended",
        "pdsc/passes/unroll_counted.py",
        "(last,) = chain_copies(loop, 1, loop.header)",
        "(last,) = chain_copies(loop, 1, loop.header); "
        "last[count.block].end_in_jump(loop.exits[0][1])",
    ),
    Fault(
        "a rewritten counter is wrong after its loop",
        "pdsc/passes/induction.py",
        "if use.block in self.loop.blocks: fixed = Linear.of(ahead_of(self.loop, fixed))",
        "fixed = Linear.of(ahead_of(self.loop, fixed)) if use.block in self.loop.blocks "
        "else reading.fixed",
    ),
    Fault(
        "a merged check gives the trap of another",
        "pdsc/passes/merge_checks.py",
        "if merge and merge.traps_alike():",
        "if merge:",
    ),
    Fault(
        "a way in is spared its check by a proof that is off by one",
        "pdsc/passes/checks_on_arrival.py",
        "prover.shows(arriving,",
        "prover.shows(arriving.shifted(1),",
    ),
    Fault(
        "a step from a check's difference forgets what was subtracted",
        "pdsc/passes/addresses_from_checks.py",
        "own[1] - added",
        "own[1]",
    ),
    Fault(
        "an index's distance to the end is wrong after a reset",
        "pdsc/ir/induction.py",
        "start(reset.value, reset.block)",
        "start(variable.first, reset.block)",
    ),
    Fault(
        "an array is never negative because another is assumed not to be",
        "pdsc/ir/never_negative.py",
        "for each in self._assumed:",
        "for each in self._assumed[:1]:",
    ),
    Fault(
        "a long number that is not swapped stays a difference",
        "pdsc/passes/differences.py",
        "successor.code.insert(0, _store_to(left, saved))",
        "pass",
    ),
    Fault(
        "a sum of a counter's values forgets all its steps but one",
        "pdsc/passes/reassociate.py",
        "added + step[1]",
        "step[1]",
    ),
    Fault(
        "the odd trips of a loop with a known count are forgotten",
        "pdsc/passes/unroll_counted.py",
        "if odd_trips:",
        "if False:",
    ),
    Fault(
        "an array with a fixed place overlaps the next",
        "pdsc/lowering/program.py",
        "heap_start += length",
        "heap_start += length - 1",
    ),
    Fault(
        "a product kept by addition forgets its offset",
        "pdsc/passes/products.py",
        "Linear.of(factor), form.constant",
        "Linear.of(factor), 0",
    ),
]

BACK_END = [
    Fault(
        "leaving SSA breaks a swap",
        "pdsc/backends/moves.py",
        "waiting[cell] = spare()",
        "pass",
    ),
    Fault(
        "Divide's divisor is thought to survive",
        "pdsc/backends/peephole.py",
        'line.op == "div" and',
        "False and",
    ),
    Fault(
        "a return number keeps a digit of an earlier call",
        "pdsc/backends/scm.py",
        "self.move(digit, number >> place & 1)",
        "place and not number >> place & 1 or self.move(digit, number >> place & 1)",
    ),
    Fault(
        "the outermost frame's RetSP is left unset",
        "pdsc/backends/scmpds.py",
        "self.move(Location(pointer.offset, RET_SP), fixed(SBP) if nested else 0)",
        "nested and self.move(Location(pointer.offset, RET_SP), fixed(SBP))",
    ),
    Fault(
        "SBP is saved before anything has set it",
        "pdsc/backends/scmpds.py",
        "settings[SBP] = 0",
        "pass",
    ),
    Fault(
        "a probe shares its position with a label",
        "pdsc/backends/assemble.py",
        "isinstance(line, Probe) and isinstance(following, Label)",
        "False",
    ),
    Fault(
        "RetSP is not stored on one of two paths",
        "pdsc/backends/scmpds.py",
        "first and plan.flow.dominates(first, block)",
        "first",
    ),
    Fault(
        "a local array overlaps the next frame",
        "pdsc/backends/scmpds.py",
        "self.plan.frame_size + outgoing",
        "self.plan.frame_size - 1",
    ),
]

NATIVE_ENGINE = [
    Fault(
        "native code misses an overflow",
        "scmvm/native/arithmetic.py",
        'path.bail_out_if(value(f"extractvalue {{i64, i1}} {pair}, 1"))',
        "pass",
    ),
    Fault(
        "native division rounds toward zero",
        "scmvm/native/division.py",
        'plain(f"xor i64 {natural}, {sign}")',
        'plain(f"""sub i64 {value(f"xor i64 {natural}, {sign}")}, {sign}""")',
    ),
    Fault(
        "native code assumes that two bases differ",
        "scmvm/native/path.py",
        "one.symbol != other.symbol and",
        "False and",
    ),
    Fault(
        "leaving translated code forgets the cells in registers",
        "scmvm/native/exits.py",
        "path.store(waiting)",
        "pass",
    ),
    Fault(
        "a large operation is repeated after a failed guard",
        "scmvm/native/steps.py",
        "self._exits.checkpoint(path, position + 1, position)",
        "pass",
    ),
    Fault(
        "a 128-bit sum loses its carry",
        "scmvm/native/large.ll",
        "br i1 %carry, label %other, label %done",
        "br label %done",
    ),
    Fault(
        "a 128-bit quotient rounds toward zero",
        "scmvm/native/large.ll",
        "%round.down = and i1 %opposite, %inexact",
        "%round.down = and i1 %opposite, false",
    ),
    Fault(
        "a 128-bit quotient is left one short",
        "scmvm/native/large.ll",
        "%again = icmp uge i128 %left, %v",
        "%again = icmp ult i128 %left, 0",
    ),
    Fault(
        "a result of GMP's that has become short keeps a stale limb",
        "scmvm/native/long.ll",
        "%has.two = icmp eq i64 %count, 2",
        "%has.two = icmp ne i64 %count, 0",
    ),
]

RINGS = [
    Fault(
        "the operands of * are swapped in a ring",
        "pdsc/targets/__init__.py",
        "SCM_RING, Law.NONE",
        "SCM_RING, Law.COMMUTATIVE",
        ring="M2(Z)",
    ),
    Fault(
        "2 is taken to differ from 0 in a ring",
        "pdsc/targets/__init__.py",
        "SCM_RING, Law.NONE",
        "SCM_RING, Law.CHARACTERISTIC_ZERO",
        ring="Z/2",
    ),
]

FAULTS = [*FRONT_END, *PASSES, *BACK_END, *NATIVE_ENGINE, *RINGS]
