"""The call graph. Its cycles decide the target, and which procedures need frames."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import networkx as nx


class CallGraph:
    def __init__(self, callees: Mapping[str, Iterable[str]]) -> None:
        self.graph: nx.DiGraph[str] = nx.DiGraph()
        self.graph.add_nodes_from(callees)
        self.graph.add_edges_from((name, callee) for name in callees for callee in callees[name])
        rank = {name: number for number, name in enumerate(self.graph)}
        condensed = nx.condensation(self.graph.reverse(copy=False))
        members = {
            n: sorted(condensed.nodes[n]["members"], key=rank.__getitem__) for n in condensed
        }
        order = nx.lexicographical_topological_sort(condensed, lambda n: rank[members[n][0]])
        self.components = [members[n] for n in order]  # callees before their callers
        self.component_of = {name: members for members in self.components for name in members}

    def is_recursive(self, name: str) -> bool:
        return len(self.component_of[name]) > 1 or self.graph.has_edge(name, name)

    def closes_cycle(self, caller: str, callee: str) -> bool:
        return self.component_of[caller] is self.component_of[callee]

    def reaching(self, names: Iterable[str]) -> set[str]:
        """These procedures, and all that can call them."""
        layers = nx.bfs_layers(self.graph.reverse(copy=False), list(names))
        return {name for layer in layers for name in layer}

    def reached_from(self, names: Iterable[str]) -> set[str]:
        return {name for layer in nx.bfs_layers(self.graph, list(names)) for name in layer}
