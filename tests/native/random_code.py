"""Random machine code that keeps running, and leans on everything translated code assumes."""

import scmvm
from scmvm.machines import scm, scm_ring, scmpds
from scmvm.machines.model import HALT
from scmvm.state import first_state, status_at, stepper

EDGES = [
    sign * (2**bits + near)
    for sign in (1, -1)
    for bits in (29, 30, 31, 61, 62, 63, 64, 127, 128, 192)
    for near in (-2, -1, 0, 1)
]
FAR_CELLS = [440, 447, 448, 511, 512, 3000, 10**6, 10**12, 2**62, 10**30]
ROUNDS = 7  # the cell that counts the outer loop


class Generator:
    def __init__(self, random):
        self.random = random
        self.wildness = random.choice([0, 0.01, 0.05, 0.2])
        self.largeness = random.choice([0, 0, 0.1, 0.5])
        self.bases = random.choice([[0], [0, 0, 1], [0, 0, 1, 1, 2, 3], [1, 2], [0, 1, 2, 3, 4]])

    def wild(self):
        return self.random.random() < self.wildness

    def number(self):
        if self.wild():
            return self.random.choice(EDGES + FAR_CELLS)
        return self.random.choice([-7, -4, -2, -1, -1, 0, 1, 1, 2, 2, 3, 4, 8, 10, 25])

    def value(self):
        if self.random.random() >= self.largeness:
            return self.number()
        size = self.random.getrandbits(self.random.choice([63, 64, 65, 127, 128, 129, 300]))
        return self.random.choice([size, -size, self.random.choice(EDGES)])

    def cell(self):
        return self.random.choice(FAR_CELLS) if self.wild() else self.random.randrange(7)

    def operand(self):
        if self.wild():
            return self.cell(), self.number()
        base = self.random.choice(self.bases)
        return base, self.random.randint(4, 6) if base == 0 else self.random.randint(0, 3)

    def skip(self):
        return self.random.randint(-12, 12) if self.wild() else self.random.randint(1, 4)

    def stack_instruction(self):
        choice, operand = self.random.choice, self.operand
        match self.random.randrange(13):
            case 0 | 1:
                return scmpds.PUT(*operand(), self.value())
            case 2:
                return scmpds.INC(*operand(), self.value())
            case 3:
                return scmpds.INC(0, choice([2, 3]), choice([-1, 1, 1, 2, 70]))
            case 4 | 5:
                return choice([scmpds.JNE, scmpds.JLE, scmpds.JGE])(*operand(), self.skip())
            case 6:
                return choice(
                    [scmpds.GO(self.skip()), scmpds.SET(choice([2, 3, 4]), choice([20, 21, 40, 5]))]
                )
            case 7 if self.wild():
                return choice(
                    [scmpds.RET(self.cell()), scmpds.SAVE(*operand()), HALT(), scmpds.GO(0)]
                )
        binary = [scmpds.MOV, scmpds.MOV, scmpds.ADD, scmpds.SUB, scmpds.MUL, scmpds.DIV]
        return choice(binary)(*operand(), *operand())

    def stack_block(self):
        return [self.stack_instruction() for _ in range(self.random.randint(0, 8))]

    def stack_code(self):
        """A loop that calls one procedure from several places, by a frame or by a link cell."""
        framed = self.random.random() < 0.6
        if framed:
            call = [scmpds.MOV(1, 4, 0, 1), scmpds.INC(0, 1, 4), scmpds.SAVE(1, 1)]
        else:
            call = [scmpds.SAVE(0, 9)]
        procedure = [*self.stack_block(), scmpds.RET(1 if framed else 8)]
        code = [scmpds.GO(len(procedure) + 1), *procedure]
        loop = len(code)
        for _ in range(self.random.choice([0, 1, 2, 2, 5])):
            code += self.stack_block() + call
            code.append(scmpds.GO(1 - len(code)))
        code += [*self.stack_block(), scmpds.INC(0, ROUNDS, -1)]
        return [*code, scmpds.JGE(0, ROUNDS, loop - len(code)), HALT()]

    def register_instruction(self, position, over_ring):
        choice = self.random.choice
        if self.random.random() < 0.25:
            target = abs(position + self.skip())
            jumps = [scm.JEQ] if over_ring else [scm.JEQ, scm.JGT, scm.JGT]
            return choice([scm.GO(target), *(jump(self.cell(), target) for jump in jumps)])
        if over_ring and self.random.random() < 0.3:
            return scm_ring.SET(self.cell(), self.value())
        binary = [scm.MOV, scm.MOV, scm.ADD, scm.SUB, scm.MUL]
        if not over_ring:
            binary.append(scm.DIV)
        return choice(binary)(self.random.randrange(4), self.cell())

    def register_code(self, over_ring):
        code = [self.register_instruction(p, over_ring) for p in range(self.random.randint(1, 16))]
        return [*code, scm.SUB(ROUNDS, 8), scm.JEQ(ROUNDS, len(code) + 3), scm.GO(0), HALT()]

    def case(self):
        """A program, and the options of a run."""
        random = self.random
        machine = random.choice([scmpds.SCMPDS] * 6 + [scm.SCM] * 2 + [scm_ring.SCM_RING])
        cells = {cell: self.value() for cell in range(24) if random.random() < 0.9}
        if machine is scmpds.SCMPDS:
            code = self.stack_code()
            pointers = [20, 22, 30, 40, 100, 430]
            usual = {0: 0, 1: random.choice([12, 20, 440]), 8: 8}
            usual |= {cell: random.choice(pointers) for cell in (2, 3)}
            cells |= {cell: value for cell, value in usual.items() if not self.wild()}
            if random.random() < 0.5:
                cells |= {cell: cell % 7 - 3 for cell in range(24, 120)}
            if random.random() < 0.1:
                cells.pop(0, None)
        else:
            code = self.register_code(machine is scm_ring.SCM_RING)
            cells[8] = 1
        cells[ROUNDS] = random.choice([5, 40, 300])
        program = scmvm.Program(machine, tuple(code), random.choice(scmpds.EDITIONS))
        return program, {
            "cells": cells,
            "max_steps": random.choice([2000, random.randint(0, 2000)]),
            "fill": random.choice([None, None, None, 3]),
        }


def steps_before_huge(program, options):
    """Cuts the run short before repeated multiplication makes it slow."""
    state = first_state(program, (), options["cells"], fill=options["fill"])
    step = stepper(program)
    while state.steps < options["max_steps"] and not status_at(program, state.ic):
        state.ic = step(program.code[state.ic], state.ic, state.cells)
        state.steps += 1
        if state.cells.digits > 5000:
            return state.steps
    return options["max_steps"]


class Sharer(Generator):
    """Moves, compares and swaps a few long values, many of which differ in few limbs."""

    def __init__(self, random):
        super().__init__(random)
        self.wildness = random.choice([0, 0, 0.01])
        bits = random.choice([129, 130, 170, 191, 192, 193, 256, 257, 320, 600])
        self.centre = random.choice([1 << bits, random.getrandbits(bits)])
        self.sign = random.choice([1, 1, -1])

    def value(self):
        random = self.random
        if random.random() < 0.1:
            return self.number()
        step = 1 << random.choice([0, 64, 127, 128, 129, 192, 256, self.centre.bit_length() - 3])
        value = self.centre + random.randint(-3, 3) * step + random.choice([0, 0, 1, -1])
        return value * self.sign * random.choice([1] * 9 + [-1])

    def stack_block(self):
        code = []
        for _ in range(self.random.randint(0, 3)):
            a, b, gap = self.operand(), self.operand(), self.operand()
            compare = [scmpds.MOV(*gap, *a), scmpds.SUB(*gap, *b), scmpds.JLE(*gap, self.skip())]
            swap = [scmpds.SUB(*a, *gap), scmpds.ADD(*b, *gap)]
            self.random.shuffle(swap)
            copy = [scmpds.MOV(*a, *b)]
            change = [self.stack_instruction()]
            code += self.random.choice(
                [compare, compare + swap, compare + change + swap, copy, copy + change, change]
            )
        return code


class Wanderer(Generator):
    """Keeps its frames and arrays among the far cells, some of which the array comes to cover."""

    def case(self):
        program, options = super().case()
        if program.machine is scmpds.SCMPDS:
            for pointer in 1, 2, 3:
                starts = [20, 66_000, 75_000, 10**9, 10**9 + 2, 2**62 - 9]
                options["cells"][pointer] = self.random.choice(starts)
        return program, options


class Calculator(Generator):
    """Computes with quotients, on values that grow or shrink across the edges of short words."""

    def __init__(self, random):
        super().__init__(random)
        self.wildness = random.choice([0, 0, 0.01])
        self.bits = random.choice([4, 14, 28, 29, 30, 31, 60])

    def value(self):
        random = self.random
        size = random.choice([random.getrandbits(self.bits), 2**self.bits - random.randrange(40)])
        return random.choice([size, size, -size, self.number()])

    def stack_block(self):
        choice, code = self.random.choice, []
        for _ in range(self.random.randint(0, 3)):
            a, b, c = self.operand(), self.operand(), self.operand()
            divisor = choice([1, 2, 3, 16, 1000, 2**14, 2**29, 2**30 - 1, 2**31, -2])
            divide = [scmpds.PUT(*b, divisor), scmpds.DIV(*a, *b)]
            multiply = [scmpds.MOV(*c, *a), scmpds.MUL(*c, *choice([a, b]))]
            add = [choice([scmpds.ADD, scmpds.SUB])(*a, *choice([b, c]))]
            step = [scmpds.INC(*a, choice([1, -1, 7, 2**26, -(2**26)]))]
            test = [choice([scmpds.JNE, scmpds.JLE, scmpds.JGE])(*a, self.skip())]
            for part in self.random.sample([divide, divide, multiply, add, step, test], 3):
                code += part
        return code


def random_case(random, generator=Generator):
    program, options = generator(random).case()
    return program, options | {"max_steps": steps_before_huge(program, options)}
