"""The rings of SCM(R)."""

from scmvm.rings.elements import (
    edge_elements,
    element_bytes,
    format_element,
    json_value,
    product_bytes,
    random_element,
    to_element,
)
from scmvm.rings.protocol import Ring, RingError

__all__ = [
    "Ring",
    "RingError",
    "edge_elements",
    "element_bytes",
    "format_element",
    "json_value",
    "product_bytes",
    "random_element",
    "ring_named",
    "to_element",
]


def ring_named(name: str) -> Ring:
    """The ring called Z, Z/7, Q, Z[i], Z[x], Z/2[x], M2(Z) or the like; else RingError."""
    from scmvm.rings.names import parse_ring

    return parse_ring(name)
