"""Graphs in Python's forms, as a file that the C++ readers take."""

from __future__ import annotations

import json
import numbers
import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arrays import real_array

FORMS = "a path, a NetworkX graph, a square matrix, or a list of (sender, listener) pairs"


def name_of(node: Hashable) -> str:
    """The player's name, on one line as the readers keep it. NumPy's numbers read as Python's."""
    return re.sub(r"[\x00-\x1f\x7f]", " ", str(plain(node))).strip()


def plain(node: Any) -> Any:
    if type(node) is tuple:
        return tuple(map(plain, node))
    return node.item() if isinstance(node, np.generic) else node


@dataclass
class Graph:
    nodes: list[Hashable]
    edges: list[tuple[Hashable, Hashable, Any]]  # Sender, listener and weight.
    is_directed: bool = True

    def names(self) -> dict[str, Hashable]:
        found: dict[str, Hashable] = {}
        for node in self.nodes:
            if (other := found.setdefault(name_of(node), node)) is not node:
                raise ValueError(f"the nodes {other!r} and {node!r} read the same; rename one")
        return found

    def as_node_link(self) -> bytes:
        names = {node: name for name, node in self.names().items()}
        links = []
        for sender, listener, weight in self.edges:
            if not isinstance(plain(weight), numbers.Real) or not np.isfinite(float(weight)):
                raise ValueError(
                    f"the weight of {sender!r} -> {listener!r} must be a finite number, "
                    f"not {weight!r}"
                )
            links.append(
                {"source": names[sender], "target": names[listener], "weight": float(weight)}
            )
        nodes = [{"id": name} for name in names.values()]
        return json.dumps({"directed": self.is_directed, "nodes": nodes, "links": links}).encode()


def read_graph(source: Any, rows_are_senders: bool = True) -> Graph:
    if hasattr(source, "is_directed") and hasattr(source, "adj"):
        edges = list(source.edges(data="weight", default=1))
        return Graph(list(source), edges, source.is_directed())
    if hasattr(source, "tocoo"):
        return from_sparse(source.tocoo(copy=True), rows_are_senders)
    if hasattr(source, "columns"):
        if len(source.index) == len(source.columns) and set(source.index) == set(source.columns):
            return from_matrix(source[source.index], rows_are_senders, list(source.index))
        return from_edges(source.itertuples(index=False))
    if isinstance(source, Mapping) and not hasattr(source, "data"):  # NetworkX's edges have that.
        return from_listeners(source)
    if hasattr(source, "data") and callable(source.data):
        return from_edges(source.data("weight", default=1))
    if not isinstance(source, Iterable) or isinstance(source, bytes):
        raise ValueError(f"the graph must be {FORMS}, not {source!r:.80}")
    rows = np.asarray(source) if isinstance(source, np.ndarray) else list(source)
    return from_matrix(rows, rows_are_senders) if is_matrix(rows) else from_edges(rows)


def is_matrix(rows: Any) -> bool:
    """Two pairs and three triples are square too. As tuples, they are edges."""
    if isinstance(rows, np.ndarray):
        return rows.ndim == 2 and rows.dtype.kind in "biuf" and rows.shape[0] == rows.shape[1]
    return len(rows) > 0 and all(
        isinstance(row, list | np.ndarray if len(rows) <= 3 else list | tuple | np.ndarray)
        and len(row) == len(rows)
        and all(isinstance(plain(entry), numbers.Real) for entry in row)
        for row in rows
    )


def from_matrix(source: Any, rows_are_senders: bool, labels: list[Hashable] | None = None) -> Graph:
    matrix = real_array(source, "the matrix")
    matrix = matrix if rows_are_senders else matrix.T
    nodes: list[Hashable] = labels or list(range(len(matrix)))
    return Graph(nodes, [(nodes[j], nodes[k], matrix[j, k]) for j, k in np.argwhere(matrix != 0)])


def from_sparse(matrix: Any, rows_are_senders: bool) -> Graph:
    if matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the matrix must be square, and has shape {matrix.shape}")
    matrix = matrix if rows_are_senders else matrix.T
    matrix.sum_duplicates()
    entries = zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist())
    return Graph(list(range(matrix.shape[0])), [entry for entry in entries if entry[2] != 0])


def from_listeners(source: Mapping[Hashable, Any]) -> Graph:
    """{sender: [listener, ...]} or {sender: {listener: weight}}."""
    edges: list[tuple[Any, ...]] = []
    for sender, listeners in source.items():
        if isinstance(listeners, Mapping):
            edges += [(sender, listener, weight) for listener, weight in listeners.items()]
        elif isinstance(listeners, Iterable) and not isinstance(listeners, str):
            edges += [(sender, listener) for listener in listeners]
        else:
            raise ValueError(f"the listeners of {sender!r} must be a list, not {listeners!r:.80}")
    graph = from_edges(edges)
    graph.nodes = list(dict.fromkeys([*source, *graph.nodes]))
    return graph


def from_edges(source: Iterable[Any]) -> Graph:
    edges = []
    for edge in source:
        parts = [] if isinstance(edge, str) or not isinstance(edge, Iterable) else list(edge)
        if len(parts) not in (2, 3) or not all(isinstance(end, Hashable) for end in parts[:2]):
            raise ValueError(f"the graph must be {FORMS}, but it holds {edge!r:.80}")
        weight = parts[2] if len(parts) == 3 else 1
        # In an array with weights, the nodes have become floats.
        sender, listener = (
            int(end) if isinstance(end, np.floating) and end.is_integer() else plain(end)
            for end in parts[:2]
        )
        edges.append(
            (sender, listener, weight.get("weight", 1) if isinstance(weight, Mapping) else weight)
        )
    return Graph(list(dict.fromkeys(end for edge in edges for end in edge[:2])), edges)
