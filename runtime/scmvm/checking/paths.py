"""The situation on all the paths to a position, and how far it can be trusted.

There is one rule. An instruction *names* a cell if it gives its number, or its offset from GBP or
from the frame. Any other cell it reaches *through a pointer*, and that may be an array's element.
The checker blames only named cells that lie below the arrays. It goes on as if pointers kept to the
arrays, and notes a doubt wherever the facts do not show that an access is harmless.
"""

from collections.abc import Container

from scmvm.checking.calls import Call
from scmvm.checking.facts import FRAME, Facts, Value, number, slot
from scmvm.checking.situation import DeclaredCall, Situation, cell_name, sign, slot_name
from scmvm.machines.effects import Cell, Effect, Return
from scmvm.machines.scmpds import GBP, RET_IC, RET_SP, SBP
from scmvm.program import Program


class AllPaths(Situation):
    def __init__(
        self,
        program: Program,
        position: int,
        effect: Effect,
        call: Call,
        facts: Facts,
        first_array: int | None,
        call_sites: Container[int],
    ) -> None:
        super().__init__(program, position, effect)
        self.call = call
        self.facts = facts
        self.is_in_doubt = False
        self._first_array = first_array
        self._is_call_site = position in call_sites
        self.addresses = {cell: self._find(cell) for cell in self.named_cells}

    def address_of(self, cell: Cell) -> Value:
        return number(cell.offset) if cell.base is None else self.addresses[cell]

    def value_of(self, cell: Cell) -> Value | None:
        """None for what may be an element, which a pointer could have changed unseen."""
        if self._may_be_element(cell):
            return None
        return self.facts.values.get(self.address_of(cell))

    def name_value(self, cell: Cell) -> None:
        """Gives an unknown value a name, by which its copies can be recognised."""
        self.facts.value_or_new_unknown(self.address_of(cell), ("copy", self.position))

    def write(self, cell: Cell, value: Value | None) -> None:
        address = self.address_of(cell)
        if address.unknown not in (None, FRAME):
            self.is_in_doubt = True  # it could be any cell
        elif self._is_through_pointer(cell) and self._is_no_element(address, value):
            # A bounds check may rule this path out, so nothing further on it is blamed.
            self.facts.has_strayed = True
        self.facts.write(address, value)

    def is_unset(self, cell: Cell) -> bool:
        address = self.address_of(cell)
        if address in self.facts.surely_set:
            return False
        self.facts.surely_set.add(address)
        if self._may_be_element(cell):
            self.is_in_doubt = True
            return False
        return True

    def sign_of(self, cell: Cell) -> int | None:
        value = self.value_of(cell)
        return sign(value.offset) if value and value.is_number else None

    def name_of(self, cell: Cell) -> str:
        address = self.address_of(cell)
        return cell_name(address.offset) if address.is_number else slot_name(address.offset)

    def has_lost_return(self) -> bool:
        return self.call.caller is not None and not self.holds_return_address()

    def holds_return_address(self) -> bool:
        assert isinstance(self.effect, Return)
        saved = self.facts.values.get(self.address_of(self.effect.saved))
        return saved == self.call.return_address

    def has_left_frame(self) -> bool:
        assert isinstance(self.effect, Return)
        is_own_base = self.effect.base == self.call.base
        return is_own_base and self.address_of(self.effect.link) != slot(RET_SP)

    def resumes(self) -> list[int]:
        return [resume for _, resume in self.call.waiting] if self.holds_return_address() else []

    def declared_call(self) -> DeclaredCall | None:
        return None if self._is_call_site else self.call.declared

    def _find(self, cell: Cell) -> Value:
        if cell.base is None:
            return number(cell.offset)
        name = "base", cell.base, self.position
        address = self.facts.value_or_new_unknown(number(cell.base), name).plus(cell.offset)
        return number(abs(address.offset)) if address.is_number else address

    def _is_through_pointer(self, cell: Cell) -> bool:
        if self.address_of(cell).unknown not in (None, FRAME):
            return True
        is_frame = cell.base in (SBP, self.call.base) or isinstance(self.effect, Return)
        return cell.base not in (None, GBP) and not is_frame

    def _may_be_element(self, cell: Cell) -> bool:
        return self._is_through_pointer(cell) or self._is_among_arrays(self.address_of(cell))

    def _is_among_arrays(self, address: Value) -> bool:
        if self._first_array is None or not address.is_number:
            return False
        return address.offset >= self._first_array

    def _is_no_element(self, address: Value, new: Value | None) -> bool:
        """Arrays may follow a frame, but no element holds a frame's address."""
        if address.is_number:
            return not self._is_among_arrays(address)
        old = self.facts.values.get(address)
        spoils_link = old is not None and old.unknown == FRAME and old != new
        return address.offset <= RET_IC or spoils_link
