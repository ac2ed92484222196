"""The moves of regexes. Each regex and each guard here is a normal form."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from .. import limits
from ..errors import Unevaluated
from ..logic.binders import apply, bind
from ..logic.machines import Machine
from ..logic.signatures import le
from ..logic.sorts import CHAR, Sort
from ..logic.terms import (
    FALSE,
    REGISTERS,
    TRUE,
    Term,
    and_,
    by_age,
    eq,
    make,
    new_hole,
    normal,
    not_,
    remake,
    word,
)
from .plain import Plain, char_in

# Each target, and its guard.
Moves = dict[Term, Term]
_WRAPPERS = ("re.reverse", "re.unmap", "re.unfilter", "re.unreplace", "re.unreplace_all")


def epsilon(sort: Sort) -> Term:
    return normal(make("seq.to_re", sort, (word(sort.element),), 0))


def then(first: Term, second: Term) -> Term:
    empty = epsilon(first.sort)
    if first is empty or second.op == "re.none":
        return second
    return first if second is empty else make("re.++", first.sort, (first, second))


def _lattice(op: str, neutral: str, absorbing: str, sort: Sort, regexes: Iterable[Term]) -> Term:
    members, stack = set(), list(regexes)
    while stack:
        regex = stack.pop()
        if regex.op == op:
            stack += regex.args
        elif regex.op == absorbing:
            return regex
        elif regex.op != neutral:
            members.add(regex)
    if len(members) < 2:
        return members.pop() if members else make(neutral, sort)
    return make(op, sort, tuple(sorted(members, key=by_age)))


def union(sort: Sort, regexes: Iterable[Term]) -> Term:
    return _lattice("re.union", "re.none", "re.all", sort, regexes)


def inter(sort: Sort, regexes: Iterable[Term]) -> Term:
    return _lattice("re.inter", "re.all", "re.none", sort, regexes)


def comp(regex: Term) -> Term:
    if regex.op in ("re.none", "re.all"):
        return make("re.all" if regex.op == "re.none" else "re.none", regex.sort)
    return regex.args[0] if regex.op == "re.comp" else make("re.comp", regex.sort, (regex,))


def reach(start: Term, end: Term) -> Term:
    return make("reach", start.sort, (start, end))


def root_of(regex: Term) -> Term:
    return regex.args[0] if regex.op == "reach" else regex


def spelt(sequence: Term) -> Sequence[Term] | None:
    """The elements of a sequence that is made of `word` and `seq.++` alone."""
    elements: list[Term] = []
    stack, visits = [sequence], 0
    while stack:
        part = stack.pop()
        visits += 1 + len(part.args)
        if part.op not in ("word", "seq.++") or visits > limits.SPELT:
            return None
        if part.op == "word":
            elements += part.args
        else:
            stack += reversed(part.args)
    return elements


class Regexes:
    """Gives moves on any term for the element.

    With `value`, which evaluates in a model, each guard is decided as it is met. `symbolic`
    then gives the moves below `reach`, whose meaning depends on how targets are written.
    """

    def __init__(
        self,
        plain: Plain,
        value: Callable[[Term], Term] | None = None,
        symbolic: Regexes | None = None,
    ) -> None:
        self.plain = plain
        self._value = value
        self._settle = value or normal
        self._symbolic = symbolic or self
        self._elements: dict[Sort, Term] = {}
        self._spelt: dict[Term, Sequence[Term] | None] = {}
        self._nullable: dict[Term, bool] = {}
        self._moves: dict[tuple[Term, Term], Moves] = {}
        self._sources: dict[Term, dict[Term, Moves]] = {}

    def element(self, sort: Sort) -> Term:
        """The `e` of the specification."""
        if sort not in self._elements:
            self._elements[sort] = new_hole(sort)
        return self._elements[sort]

    def _letters(self, sequence: Term) -> Sequence[Term]:
        if sequence not in self._spelt:
            self._spelt[sequence] = spelt(sequence)
        letters = self._spelt[sequence]
        if letters is None:
            raise Unevaluated("a regex holds a sequence that is not spelt")
        return letters

    def nullable(self, regex: Term) -> bool:
        if regex not in self._nullable:
            self._nullable[regex] = self._is_nullable(regex)
        return self._nullable[regex]

    def _is_nullable(self, regex: Term) -> bool:
        op, args = regex.op, regex.args
        if op in ("re.none", "re.all", "re.allchar", "re.of.pred", "re.range"):
            return op == "re.all"
        if op == "seq.to_re":
            return bool(len(self._letters(args[0])) <= regex.index)
        if op in ("re.++", "re.inter", "re.union"):
            for arg in args:
                if self.nullable(arg) == (op == "re.union"):
                    return op == "re.union"
            return op != "re.union"
        if op == "re.comp":
            return not self.nullable(args[0])
        if op == "re.loop":
            least, most = regex.index
            return (most is None or least <= most) and (least == 0 or self.nullable(args[0]))
        if op == "reach":
            return args[0] is args[1]
        if op in ("state", "automaton", "preimage"):
            machine, state = regex.index
            return state in machine.final and (op != "preimage" or self.nullable(args[-1]))
        if op in _WRAPPERS:
            return self.nullable(args[-1])
        raise Unevaluated(f"a regex with the head {op} has no known moves")

    def moves(self, regex: Term) -> Moves:
        """On the element `e`, which no target holds."""
        found = self.on(regex, self.element(regex.sort.element))
        if regex.hole or (regex.flags & REGISTERS and any(target.hole for target in found)):
            raise Unevaluated("a machine with registers has moves only on a given element")
        return found

    def on(self, regex: Term, x: Term) -> Moves:
        found = self._moves.get((regex, x))
        if found is None:
            if self._value or regex.hole or regex.flags & REGISTERS or x is self.element(x.sort):
                found = self.merge(self._list(regex, x), x)
            else:
                found = self.at(self.moves(regex), x)
            found = self._moves[regex, x] = {q: g for q, g in found.items() if q.op != "re.none"}
        return found

    def at(self, moves: Moves, x: Term) -> Moves:
        """Puts `x` for `e`."""
        e = self._symbolic.element(x.sort)
        result = {}
        for target, guard in moves.items():
            if guard.op == "char.in" and guard.args[0] is e:
                guard = char_in(x, guard.index)
            elif guard.hole:
                guard = apply(bind([e], guard), [x])
            guard = self._guard(guard, x)
            if guard is not FALSE:
                result[target] = guard
        return result

    def _guard(self, guard: Term, x: Term) -> Term:
        return self._value(guard) if self._value else self.plain.tidy(normal(guard), x)

    def merge(self, moves: Iterable[tuple[Term, Term]], x: Term) -> Moves:
        guards: dict[Term, list[Term]] = {}
        for target, guard in moves:
            if guard is not FALSE:
                guards.setdefault(target, []).append(guard)
        return {target: self.plain.either(found, x) for target, found in guards.items()}

    def joint(self, all_moves: Iterable[Moves], x: Term) -> list[tuple[tuple[Term, ...], Term]]:
        """The targets and the guard of each choice of one move from each."""
        result: list[tuple[tuple[Term, ...], Term]] = [((), TRUE)]
        for moves in all_moves:
            extended = []
            for targets, guard in result:
                for target, other in moves.items():
                    both = self.plain.both([guard, other], x)
                    if both is not FALSE:
                        extended.append(((*targets, target), both))
                if len(extended) > limits.STATES:
                    raise Unevaluated("a regex has too many moves")
            result = extended
        return result

    def subsets(self, sort: Sort, moves: Moves, x: Term) -> Moves:
        """These keep a move to `re.none`."""
        by_guard: dict[Term, list[Term]] = {}
        for target, guard in moves.items():
            by_guard.setdefault(guard, []).append(target)
        none = make("re.none", sort)
        choices = [
            self.merge([(union(sort, targets), guard), (none, not_(guard))], x)
            for guard, targets in by_guard.items()
        ]
        return self.merge([(union(sort, ts), g) for ts, g in self.joint(choices, x)], x)

    def read(self, regex: Term, elements: Iterable[Term]) -> Moves:
        """Where those elements lead, each with the formula that they do."""
        current = {regex: TRUE}
        for element in elements:
            x = self._settle(element)
            paths = [
                (target, self.plain.both([before, guard], x))
                for state, before in current.items()
                for target, guard in self.on(state, x).items()
            ]
            current = self.merge(paths, x)
        return current

    def sources(self, root: Term) -> dict[Term, Moves]:
        """Each state of `root`, with the states that have a move to it, and their guards."""
        if root not in self._sources:
            found: dict[Term, Moves] = {root: {}}
            queue = [root]
            for state in queue:
                for target, guard in self.moves(state).items():
                    if target not in found:
                        found[target] = {}
                        queue.append(target)
                    found[target][state] = guard
                if len(queue) > limits.STATES:
                    raise Unevaluated("a regex has too many states")
            self._sources[root] = found
        return self._sources[root]

    def final_states(self, regex: Term) -> list[Term]:
        states = self.sources(root_of(regex))
        if regex.op == "reach":
            return [regex.args[1]] if regex.args[1] in states else []
        return [state for state in states if self.nullable(state)]

    def _list(self, regex: Term, x: Term) -> list[tuple[Term, Term]]:
        op, args, sort = regex.op, regex.args, regex.sort
        if op == "re.++":
            found = [(then(q, args[1]), guard) for q, guard in self.on(args[0], x).items()]
            return found + list(self.on(args[1], x).items()) if self.nullable(args[0]) else found
        if op == "re.union":
            return [move for arg in args for move in self.on(arg, x).items()]
        if op == "re.inter":
            each = [self.on(arg, x) for arg in args]
            if self._value:  # All these moves are taken, so one target can stand for them.
                each = [{union(sort, moves): TRUE} if moves else {} for moves in each]
            return [(inter(sort, targets), guard) for targets, guard in self.joint(each, x)]
        if op == "re.comp":
            return [(comp(q), g) for q, g in self.subsets(sort, self.on(args[0], x), x).items()]
        if op == "re.loop":
            return self._loop(regex, x)
        if op == "reach":
            moves = self.at(self._symbolic.moves(args[0]), x)
            return [(reach(q, args[1]), guard) for q, guard in moves.items()]
        if op == "re.reverse":
            root = root_of(args[0])
            sources = self._symbolic.sources(root)
            return [
                (remake(regex, [reach(root, state)]), guard)
                for final in self._symbolic.final_states(args[0])
                for state, guard in self.at(sources[final], x).items()
            ]
        if op in ("state", "automaton", "preimage"):
            return self._machine(regex, x)
        if op in _WRAPPERS:
            return self._inverse(regex, x)
        return [(target, self._guard(guard, x)) for target, guard in self._basic(regex, x)]

    def _basic(self, regex: Term, x: Term) -> list[tuple[Term, Term]]:
        op, args, empty = regex.op, regex.args, epsilon(regex.sort)
        if op == "re.none":
            return []
        if op in ("re.all", "re.allchar"):
            return [(regex if op == "re.all" else empty, TRUE)]
        if op == "re.of.pred":
            return [(empty, apply(args[0], [x]))]
        if op == "re.range":
            low, high = self._letters(args[0]), self._letters(args[1])
            if len(low) != 1 or len(high) != 1:
                return []
            if low[0].op == high[0].op == "number":
                ranges = ((low[0].index, high[0].index),) if low[0].index <= high[0].index else ()
                return [(empty, char_in(x, ranges))]
            return [(empty, and_([le(low[0], x), le(x, high[0])]))]
        if op != "seq.to_re":
            raise Unevaluated(f"a regex with the head {op} has no known moves")
        letters, skipped = self._letters(args[0]), regex.index
        if skipped >= len(letters):
            return []
        rest = empty if skipped + 1 == len(letters) else make(op, regex.sort, args, skipped + 1)
        return [(rest, is_letter(x, letters[skipped]))]

    def _loop(self, regex: Term, x: Term) -> list[tuple[Term, Term]]:
        least, most = regex.index
        if most is not None and (most == 0 or most < least):
            return []
        if most == 1:
            rest = epsilon(regex.sort)
        elif regex.args[0].op == "re.allchar" and least <= 1 and most is None:
            rest = make("re.all", regex.sort)
        else:
            rest = make("re.loop", regex.sort, regex.args, (max(least - 1, 0), most and most - 1))
        return [(then(q, rest), guard) for q, guard in self.on(regex.args[0], x).items()]

    def _machine(self, regex: Term, x: Term) -> list[tuple[Term, Term]]:
        machine: Machine = regex.index[0]
        result = []
        for move in machine.moves[regex.index[1]]:
            guard, outputs, after = move.at(regex.args[: len(machine.parameters)], x)
            guard = self._guard(guard, x)
            if guard is FALSE:
                continue
            after, index = [self._settle(value) for value in after], (machine, move.target)
            if regex.op != "preimage":
                result.append((make(regex.op, regex.sort, tuple(after), index), guard))
                continue
            for rest, written in self.read(regex.args[-1], outputs).items():
                target = make(regex.op, regex.sort, (*after, rest), index)
                result.append((target, self.plain.both([guard, written], x)))
        return result

    def _inverse(self, regex: Term, x: Term) -> list[tuple[Term, Term]]:
        """Of `re.unmap`, `re.unfilter` and the inverse replacements."""
        op, sort, both = regex.op, regex.sort, self.plain.both
        *fixed, image = regex.args

        def again(rest: Term) -> Term:
            return remake(regex, [*fixed, rest])

        if op == "re.unmap":
            moves = self.read(image, [apply(fixed[0], [x])])
            return [(again(q), both([guard], x)) for q, guard in moves.items()]
        if op == "re.unfilter":
            kept = self._guard(apply(fixed[0], [x]), x)
            moves = {} if kept is FALSE else self.on(image, x)
            found = [(again(q), both([kept, guard], x)) for q, guard in moves.items()]
            return [*found, (regex, both([not_(kept)], x))]
        pattern, text = fixed
        no_match = make("re.comp", sort, (make("re.++", sort, (pattern, make("re.all", sort))),))
        replaced = [
            (then(target, q if op == "re.unreplace" else again(q)), both([written, guard], x))
            for q, written in self.read(image, self._letters(text)).items()
            for target, guard in self.on(pattern, x).items()
        ]
        return replaced + [
            (inter(sort, [again(q), target]), both([written, guard], x))
            for q, written in self.on(image, x).items()
            for target, guard in self.on(no_match, x).items()
        ]


def is_letter(x: Term, letter: Term) -> Term:
    if letter.op == "number" and letter.sort is CHAR:
        return char_in(x, ((letter.index, letter.index),))
    return eq(x, letter)
