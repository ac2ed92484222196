"""The rule `words`: a closed graph of systems refutes word equations with memberships."""

from graphlib import CycleError, TopologicalSorter

from .. import limits
from ..errors import Refusal, require
from ..evidence.cbor import as_bool, as_list, as_map, as_uint
from ..logic.binders import apply, at_witness, predicate_domain
from ..logic.sorts import Sort, regex_of
from ..logic.terms import FALSE, Term, and_, normal, not_, or_
from .context import Clause, Context
from .splits import Splitter
from .systems import Matrix, Monoid, System, Variable, Word


class _Alphabet:
    """The types, and the automaton on which they act."""

    def __init__(self, context: Context, given: dict[str, object], element: Sort) -> None:
        self._context, self._regexes = context, context.evaluator.regexes
        self._guards = context.tables.terms(given["guards"])
        require(all(predicate_domain(g) == (element,) for g in self._guards), "no such guard")
        self.types = [
            tuple(map(as_bool, as_list(row, len(self._guards)))) for row in as_list(given["types"])
        ]
        require(len(set(self.types)) == len(self.types), "two types are the same")
        listed = [as_list(state, 2) for state in as_list(given["states"])]
        self._states = [normal(context.tables.term(regex)) for regex, _ in listed]
        require(all(r.sort is regex_of(element) for r in self._states), "a state is no such regex")
        pairs = [[as_list(move, 2) for move in as_list(moves)] for _, moves in listed]
        self._moves = [
            [(as_uint(guard, len(self._guards)), as_uint(to, len(listed))) for guard, to in moves]
            for moves in pairs
        ]
        self._check_moves(self._regexes.element(element))
        self.generators = [self._matrix(row) for row in self.types]
        self.monoid = Monoid(len(listed), self.generators)

    def _check_moves(self, e: Term) -> None:
        guards, implies = [apply(guard, [e]) for guard in self._guards], self._regexes.plain.implies
        for state, moves in zip(self._states, self._moves):
            own = self._regexes.moves(state)
            stated: dict[Term, list[Term]] = {target: [] for target in own}
            for guard, target in moves:
                stated.setdefault(self._states[target], []).append(guards[guard])
            for regex, found in stated.items():
                a, b = or_(found), own.get(regex, FALSE)
                require(implies(a, b) and implies(b, a), "a state has other moves than its regex")

    def _matrix(self, row: tuple[bool, ...]) -> Matrix:
        return tuple([sum({1 << to for guard, to in moves if row[guard]}) for moves in self._moves])

    def has_type(self, element: Term, row: tuple[bool, ...]) -> Term:
        guards = [apply(guard, [element]) for guard in self._guards]
        return and_([guard if holds else not_(guard) for guard, holds in zip(guards, row)])

    def matrices(self, regex: Term, holds: bool) -> frozenset[int]:
        """Those of the words that are in the regex, or are not."""
        require(normal(regex) in self._states, "a membership's regex is no state")
        start = self._states.index(normal(regex))
        final = sum(1 << k for k, state in enumerate(self._states) if self._regexes.nullable(state))
        numbered = enumerate(self.monoid.matrices)
        return frozenset([k for k, matrix in numbered if bool(matrix[start] & final) == holds])


def _first_system(literals: list[Term], alphabet: _Alphabet, letters: dict[Term, int]) -> System:
    monoid = alphabet.monoid
    names: dict[Term, int] = {}
    allowed: dict[int, frozenset[int]] = {}

    def variable(term: Term) -> int:
        return names.setdefault(term, ~len(names))

    def symbols(side: Term) -> Word:
        result, stack, visits = [], [side], 0
        while stack:
            part = stack.pop()
            visits += 1 + len(part.args)
            require(visits <= limits.SYMBOLS, "a system is too large")
            if part.op == "seq.++":
                stack += reversed(part.args)
            elif part.op == "word":
                require(all(x in letters for x in part.args), "an element is not listed")
                result += [letters[x] for x in part.args]
            else:
                result.append(variable(part))
        return tuple(result)

    equations = []
    for literal in literals:
        if literal.op == "=":
            equations.append((symbols(literal.args[0]), symbols(literal.args[1])))
        else:
            sequence, regex = _atom(literal).args
            x, found = variable(sequence), alphabet.matrices(regex, literal.op != "not")
            allowed[x] = allowed.get(x, monoid.all) & found
    variables = [Variable(allowed.get(x, monoid.all)) for x in names.values()]
    types = [monoid.numbers[matrix] for matrix in alphabet.generators]
    return System(tuple(equations), tuple(types), tuple(variables))


def _atom(literal: Term) -> Term:
    atom = literal.args[0] if literal.op == "not" else literal
    fits = atom.op == "seq.in_re" or (literal.op == "=" and atom.args[0].sort.kind == "Seq")
    require(fits, "a literal is no equation of sequences, and no membership")
    return atom


def check_graph(first: System, splits: list[object], splitter: Splitter) -> None:
    start = first.normalised()
    queue = [] if start is None else [start]
    numbers = {system: 0 for system in queue}
    no_shorter: dict[int, list[int]] = {}
    for position, system in enumerate(queue):
        require(position < len(splits), "a system has no split")
        for case, shorter in splitter.cases(system, splits[position]):
            found = case.normalised()
            if found is None:
                continue
            if found not in numbers:
                numbers[found] = len(queue)
                queue.append(found)
            if not shorter:
                no_shorter.setdefault(position, []).append(numbers[found])
    require(len(queue) == len(splits), "a split is left over")
    try:
        TopologicalSorter(no_shorter).prepare()
    except CycleError:
        raise Refusal("a cycle of cases has no shorter one") from None


def words(context: Context, item: object) -> list[Clause]:
    given = as_map(item, "literals guards states types untyped elements splits")
    tables, plain = context.tables, context.evaluator.plain
    literals, untyped = tables.terms(given["literals"]), tables.term(given["untyped"])
    sorts = {_atom(literal).args[0].sort.element for literal in literals}
    require(len(sorts) == 1, "the literals are not over one element sort")
    element = sorts.pop()
    require(predicate_domain(untyped) == (element,), "untyped takes no such element")
    alphabet, e = _Alphabet(context, given, element), context.evaluator.regexes.element(element)
    typed = or_([alphabet.has_type(e, row) for row in alphabet.types])
    require(plain.implies(not_(typed), apply(untyped, [e])), "an element may have no type")
    clause = [*map(not_, literals), at_witness(untyped)]
    letters: dict[Term, int] = {}
    for entry in as_list(given["elements"]):
        named, position, otherwise = as_list(entry, 3)
        x, mistyped = tables.terms([named, otherwise])
        letters[x] = as_uint(position, len(alphabet.types))
        fits = plain.implies(not_(alphabet.has_type(x, alphabet.types[letters[x]])), mistyped)
        require(fits, "an element may have another type")
        clause.append(mistyped)
    splitter = Splitter(alphabet.monoid)
    check_graph(_first_system(literals, alphabet, letters), as_list(given["splits"]), splitter)
    return [[*clause, *map(at_witness, splitter.remainders)]]
