# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Questions about a function's flow of control.  Its nodes are numbers, and 0 is the entry."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Optional

from .ir import Block


@dataclass
class Loop:
    header: int
    before: int  # the last node outside that every way in passes
    body: set[int]
    always: list[int]  # the nodes that every turn passes


class Graph:
    def __init__(self, successors: list[list[int]]):
        self.successors = successors
        # What can be reached, with each node before its successors unless a loop leads back.
        self.order: list[int] = []
        seen, stack = {0}, [(0, iter(successors[0]))]
        while stack:
            following = next((node for node in stack[-1][1] if node not in seen), None)
            if following is None:
                self.order.append(stack.pop()[0])
            else:
                seen.add(following)
                stack.append((following, iter(successors[following])))
        self.order.reverse()
        self.rank = {node: rank for rank, node in enumerate(self.order)}
        # A node is listed once for each of its edges.
        self.predecessors: list[list[int]] = [[] for _ in successors]
        for node in self.order:
            for successor in successors[node]:
                self.predecessors[successor].append(node)

    @staticmethod
    def of(blocks: list[Block]) -> "Graph":
        numbers = {block.name: number for number, block in enumerate(blocks)}
        return Graph([[numbers[to] for to in block.code[-1].labels()] for block in blocks])

    def dominators(self) -> dict[int, int]:
        """For each node, the nearest one that every way from the entry passes."""
        above, rank, changed = {0: 0}, self.rank, True
        while changed:
            changed = False
            for node in self.order[1:]:
                # From the last back, so that the walks up a long chain of exits add up to one.
                best, *others = (one for one in reversed(self.predecessors[node]) if one in above)
                for other in others:
                    while best != other:
                        if rank[best] > rank[other]:
                            best = above[best]
                        else:
                            other = above[other]
                changed |= above.get(node) != best
                above[node] = best
        return above

    def back_from(self, starts: Iterable[int], stops: Iterable[int]) -> set[int]:
        """The @starts, and all that lead to them without passing one of the @stops."""
        found, ends = set(starts), set(stops)
        pending = list(found)
        for node in pending:
            for earlier in self.predecessors[node]:
                if earlier not in found and earlier not in ends:
                    found.add(earlier)
                    pending.append(earlier)
        return found

    def loops(self) -> list[Loop]:
        """Those with one way in, the inner ones first."""
        found: list[Loop] = []
        above: dict[int, int] = {}
        for header in reversed(self.order):
            ends = [one for one in self.predecessors[header] if self.rank[one] >= self.rank[header]]
            if not ends:
                continue
            above = above or self.dominators()
            chains = []
            for node in ends:
                chains.append({node})
                while self.rank[node] > self.rank[header]:
                    node = above[node]
                    chains[-1].add(node)
            always = set.intersection(*chains)
            if header in always:
                body = self.back_from(set(ends) - {header}, [header]) | {header}
                found.append(Loop(header, above[header], body, sorted(always)))
        return found

    def reaching(self, definitions: set[int], users: Iterable[int]) -> dict[int, Optional[int]]:
        """Follow one variable, which some nodes define and others need on entry.

        For each node that needs it or that it passes through, this gives the node whose value
        arrives there: one of the @definitions, or a node where several meet.  Those have None.
        """
        live = sorted(self.back_from(users, definitions), key=self.rank.__getitem__)
        arriving: dict[int, Optional[int]] = {}
        changed = True
        while changed:
            changed = False
            for node in live:
                if arriving.get(node, 0) is None:
                    continue
                sources = {
                    one if one in definitions or arriving[one] is None else arriving[one]
                    for one in self.predecessors[node]
                    if one in definitions or one in arriving
                }
                source = sources.pop() if len(sources) == 1 else None
                changed |= arriving.get(node, -1) != source
                arriving[node] = source
        return arriving
