"""Plain consequence: propositional logic, with sets of characters and equations with numerals."""

from collections.abc import Callable, Iterable

from ..logic.ranges import Ranges, complement, intersect, unite
from ..logic.sorts import BOOL, CHAR, INT, LAST_CHARACTER, REAL, largest
from ..logic.terms import FALSE, TRUE, Term, and_, make, normal, not_, or_, truth

_ENDLESS = 1 << 64


def char_in(element: Term, ranges: Ranges) -> Term:
    if not ranges or ranges == ((0, LAST_CHARACTER),):
        return truth(bool(ranges))
    if element.op == "number":
        return truth(any(low <= element.index <= high for low, high in ranges))
    return normal(make("char.in", BOOL, (element,), ranges))


def characters(guard: Term, element: Term) -> Ranges | None:
    """Those that a normal guard allows, if it is made of `char.in element` alone."""
    if guard.op == "char.in":
        return guard.index if guard.args[0] is element else None
    if guard is TRUE or guard is FALSE:
        return ((0, LAST_CHARACTER),) if guard is TRUE else ()
    if guard.op not in ("not", "and", "or"):
        return None
    result: Ranges | None = None
    for arg in guard.args:
        part = characters(arg, element)
        if part is None:
            return None
        if result is None:
            result = complement(part, LAST_CHARACTER) if guard.op == "not" else part
        else:
            result = intersect(result, part) if guard.op == "and" else unite(result + part)
    return result


def constraint(atom: Term) -> tuple[Term, Ranges, int] | None:
    """For `char.in x` or `x = k`: `x`, the values that make it true, and the last value."""
    if atom.op == "char.in":
        return atom.args[0], atom.index, LAST_CHARACTER
    if atom.op == "=":
        for x, k in (atom.args, atom.args[::-1]):
            if k.op == "number":
                # Only equality matters among endless values, so a numeral's age can name it.
                endless = k.sort in (INT, REAL)
                value = k.id if endless else k.index
                return x, ((value, value),), _ENDLESS if endless else largest(k.sort)
    return None


# A formula, and the truth value that is asked of it.
Goal = tuple[Term, bool]


class _Branch:
    """One branch of a tableau."""

    def __init__(self, closed_value: Callable[[Term], bool | None]) -> None:
        self.closed_value = closed_value
        self.known: dict[Term, bool] = {TRUE: True, FALSE: False}
        self.allowed: dict[Term, Ranges] = {}
        self.choices: list[list[Goal]] = []  # in each, some goal must be met

    def copy(self) -> "_Branch":
        result = _Branch(self.closed_value)
        result.known, result.allowed = dict(self.known), dict(self.allowed)
        result.choices = list(self.choices)
        return result

    def assume(self, goals: list[Goal]) -> bool:
        """False at a contradiction."""
        while goals:
            term, value = goals.pop()
            if term in self.known:
                if self.known[term] != value:
                    return False
                continue
            self.known[term] = value
            if term.op == "not":
                goals.append((term.args[0], not value))
            elif term.op in ("and", "or"):
                parts = [(arg, value) for arg in term.args]
                if value == (term.op == "and"):
                    goals += parts
                else:
                    self.choices.append(parts)
            elif (closed := self.closed_value(term)) is not None:
                if closed != value:
                    return False
            elif found := constraint(term):
                x, ranges, last = found
                ranges = ranges if value else complement(ranges, last)
                self.allowed[x] = intersect(self.allowed.get(x, ((0, last),)), ranges)
                if not self.allowed[x]:
                    return False
        return True

    def value(self, term: Term, done: dict[Term, bool | None]) -> bool | None:
        if term in self.known:
            return self.known[term]
        if term in done:
            return done[term]
        result: bool | None
        if term.op == "not":
            result = self.value(term.args[0], done)
            result = None if result is None else not result
        elif term.op in ("and", "or"):
            decisive = term.op == "or"
            result = not decisive
            for arg in term.args:
                part = self.value(arg, done)
                if part is decisive:
                    result = decisive
                    break
                if part is None:
                    result = None
        else:
            result = self.closed_value(term)
            found = constraint(term) if result is None else None
            if found and found[0] in self.allowed:
                allowed = self.allowed[found[0]]
                common = intersect(allowed, found[1])
                result = True if common == allowed else None if common else False
        done[term] = result
        return result

    def propagate(self, goals: list[Goal]) -> bool:
        while goals:
            if not self.assume(goals):
                return False
            done: dict[Term, bool | None] = {}
            choices, self.choices = self.choices, []
            for choice in choices:
                left = []
                for goal in choice:
                    value = self.value(goal[0], done)
                    if value is goal[1]:
                        break
                    if value is None:
                        left.append(goal)
                else:
                    if not left:
                        return False
                    if len(left) == 1:
                        goals += left
                    else:
                        self.choices.append(left)
        return True


class Plain:
    def __init__(self, closed_value: Callable[[Term], bool | None]) -> None:
        self._closed_value = closed_value
        self._verdicts: dict[Term, bool] = {TRUE: False, FALSE: True}

    def is_false(self, formula: Term) -> bool:
        formula = normal(formula)
        if formula not in self._verdicts:
            self._verdicts[formula] = not self._satisfiable(formula)
        return self._verdicts[formula]

    def implies(self, premise: Term, conclusion: Term) -> bool:
        premise, conclusion = normal(premise), normal(conclusion)
        return premise is conclusion or self.is_false(and_([premise, not_(conclusion)]))

    def _satisfiable(self, formula: Term) -> bool:
        pending = [(_Branch(self._closed_value), [(formula, True)])]
        while pending:
            branch, goals = pending.pop()
            if not branch.propagate(goals):
                continue
            if not branch.choices:
                return True
            term, value = min(branch.choices, key=len)[0]
            pending += [(branch.copy(), [(term, not value)]), (branch, [(term, value)])]
        return False

    def tidy(self, guard: Term, element: Term) -> Term:
        """The normal guard, as one `char.in` if it can be, and as `false` if plainly so."""
        if guard is TRUE or guard is FALSE:
            return guard
        if element.sort is CHAR and (ranges := characters(guard, element)) is not None:
            return char_in(element, ranges)
        return FALSE if self.is_false(guard) else guard

    def both(self, guards: Iterable[Term], element: Term) -> Term:
        return self.tidy(and_(guards), element)

    def either(self, guards: list[Term], element: Term) -> Term:
        return guards[0] if len(guards) == 1 else self.tidy(or_(guards), element)
