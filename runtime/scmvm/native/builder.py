"""Writes the text of one LLVM function: blocks, values, phis and branch weights."""

from typing import NamedTuple

_HEADER = "".join(
    f"declare {{i64, i1}} @llvm.s{name}.with.overflow.i64(i64, i64)\n"
    for name in ("add", "sub", "mul")
)
NEVER, ALWAYS = 1, 100_000  # weights of branches


class Word(NamedTuple):
    """An LLVM value plus a constant, or the constant alone. Their sum does not overflow.

    The value counts twice if it is plain: an integer that has yet to be made a word.
    """

    symbol: str | None
    offset: int = 0


class Builder:
    def __init__(self, signature: str) -> None:
        self._signature = signature
        self._blocks: dict[str, list[str]] = {}
        self._phis: dict[str, dict[str, list[str]]] = {}
        self._weights: dict[tuple[int, ...], int] = {}
        self._names = 0
        self._plain: set[str] = set()
        self.block = self.new_block()

    def new_block(self) -> str:
        label = f"b{len(self._blocks)}"
        self._blocks[label] = []
        return label

    def emit(self, instruction: str) -> None:
        self._blocks[self.block].append(instruction)

    def value(self, instruction: str) -> str:
        name = self._new_name()
        self.emit(f"{name} = {instruction}")
        return name

    def plain(self, instruction: str) -> str:
        name = self.value(instruction)
        self._plain.add(name)
        return name

    def is_plain(self, word: Word) -> bool:
        return word.symbol in self._plain

    def operand(self, word: Word) -> str:
        if word.symbol is None:
            return str(word.offset)
        value = self.value(f"shl i64 {word.symbol}, 1") if self.is_plain(word) else word.symbol
        return self.plus(value, word.offset)

    def plus(self, value: str, constant: int) -> str:
        return self.value(f"add i64 {value}, {constant}") if constant else value

    def new_phi(self, block: str) -> str:
        name = self._new_name()
        self._phis.setdefault(block, {})[name] = []
        return name

    def jump(self, block: str, *arguments: str) -> None:
        """The arguments are the values of the block's phis, in order."""
        for sources, argument in zip(self._phis.get(block, {}).values(), arguments, strict=True):
            sources.append(f"[{argument}, %{self.block}]")
        self.emit(f"br label %{block}")

    def branch(self, condition: str, yes: str, no: str, weights: tuple[int, int]) -> None:
        self.emit(f"br i1 {condition}, label %{yes}, label %{no}, {self._profile(weights)}")

    def switch(self, value: str, default: str, cases: list[tuple[int, str, int]]) -> None:
        """Each case is a constant, a block and a weight. The default is rare."""
        arms = " ".join(f"i64 {constant}, label %{block}" for constant, block, _ in cases)
        profile = self._profile((NEVER, *(weight for _, _, weight in cases)))
        self.emit(f"switch i64 {value}, label %{default} [{arms}], {profile}")

    def text(self, globals_text: str = "") -> str:
        lines = [f"{_HEADER}{globals_text}define {self._signature} nounwind {{"]
        for label, instructions in self._blocks.items():
            lines.append(f"{label}:")
            for name, sources in self._phis.get(label, {}).items():
                lines.append(f"{name} = phi i64 {', '.join(sources)}")
            lines += instructions
        lines.append("}")
        for weights, number in self._weights.items():
            listed = ", ".join(f"i32 {weight}" for weight in weights)
            lines.append(f'!{number} = !{{!"branch_weights", {listed}}}')
        return "\n".join(lines)

    def _new_name(self) -> str:
        self._names += 1
        return f"%v{self._names}"

    def _profile(self, weights: tuple[int, ...]) -> str:
        return f"!prof !{self._weights.setdefault(weights, len(self._weights))}"


def pointer_to(address: int) -> str:
    return f"inttoptr (i64 {address} to ptr)"
