"""The rules `unfold` and `closure`."""

from collections.abc import Sequence

from ..errors import require
from ..evidence.cbor import as_list
from ..logic.binders import apply, at_witness, predicate_domain
from ..logic.signatures import cat, member
from ..logic.sorts import regex_of
from ..logic.terms import FALSE, Term, and_, by_age, make, normal, not_, or_
from ..meaning.moves import Regexes, reach, root_of
from .context import Clause, Context


def has_registers(regex: Term) -> bool:
    """Whether this is a state of a machine with registers."""
    return regex.op in ("state", "preimage") and regex.index[0].has_registers


def _split(regexes: Regexes, r: Term, head: Term, rest: Term, listed: Sequence[Term]) -> list[Term]:
    root, states = root_of(r), {normal(state) for state in listed}
    sources, queue = regexes.sources(root), regexes.final_states(r)
    useful = set(queue)
    for state in queue:
        queue += [source for source in sources[state] if source not in useful]
        useful.update(sources[state])
    require(useful <= states, "a state on an accepting path is left out")
    require(all(state.sort is r.sort for state in states), "a state is no such regex")
    return [
        and_(
            [
                member(head, reach(root, q)),
                member(rest, reach(q, r.args[1]) if r.op == "reach" else q),
            ]
        )
        for q in sorted(states, key=by_age)
    ]


def unfold(context: Context, clause: Clause, membership: object, states: object) -> None:
    t, listed = context.tables.term(membership), context.tables.terms(states)
    require(t.op == "seq.in_re", "the term is no membership")
    s, r, regexes = t.args[0], normal(t.args[1]), context.evaluator.regexes
    if s.op == "word":
        cases = [guard for q, guard in regexes.read(r, s.args).items() if regexes.nullable(q)]
    else:
        require(s.op == "seq.++" and len(s.args) > 1, "the sequence has no parts")
        head, *others = s.args
        while has_registers(r) and head.op == "seq.++":
            head, *others = *head.args, *others
        rest = cat(others)
        if head.op == "word":
            cases = [and_([g, member(rest, q)]) for q, g in regexes.read(r, head.args).items()]
        else:
            cases = _split(regexes, r, head, rest, listed)
    m = or_(cases)
    equivalence = and_([or_([not_(t), m]), or_([t, not_(m)])])
    require(regexes.plain.implies(equivalence, or_(clause)), "the clause does not follow")


def closure(context: Context, sequence: object, listed: object, exit_item: object) -> list[Clause]:
    regexes = context.evaluator.regexes
    x, leaves = context.tables.terms([sequence, exit_item])
    require(x.sort.kind == "Seq", "the term is no sequence")
    require(predicate_domain(leaves) == x.sort.args, "the exit takes no such element")
    sort, e = regex_of(x.sort.element), regexes.element(x.sort.element)
    everything, plain = make("re.all", sort), regexes.plain
    members = [
        [[normal(r) for r in context.tables.terms(side)] for side in as_list(item, 2)]
        for item in as_list(listed)
    ]
    require(members, "there is no member")
    # The outsides of the members, by their inside and then by their newest outside regex.
    index: dict[frozenset[Term], dict[Term, list[frozenset[Term]]]] = {}
    for inside, outside in members:
        require(all(r.sort is sort for r in inside + outside), "a member has another sort")
        empty = all(map(regexes.nullable, inside)) and not any(map(regexes.nullable, outside))
        require(not empty, "a member holds the empty sequence")
        by_outside = index.setdefault(frozenset(inside) - {everything}, {})
        newest = max(outside, key=by_age, default=everything)
        by_outside.setdefault(newest, []).append(frozenset(outside))

    exit_formula = normal(apply(leaves, [e]))
    for inside, outside in members:
        out = regexes.merge([move for r in outside for move in regexes.moves(r).items()], e)
        for targets, guard in regexes.joint([regexes.moves(r) for r in inside], e):
            covers = [out[q] for q in (everything, *targets) if q in out]
            wanted = [
                frozenset(targets) - {everything},
                *[frozenset([q]) - {everything} for q in targets],
            ]
            for by_outside in [index[key] for key in dict.fromkeys(wanted) if key in index]:
                for newest in dict.fromkeys([everything, *out]):
                    for needed in by_outside.get(newest, ()):
                        if needed <= out.keys():
                            covers.append(and_([out[q] for q in needed]))
            escapes = plain.both([guard, not_(or_(covers))], e)
            require(
                escapes is FALSE or plain.implies(escapes, exit_formula), "a move is not covered"
            )
    inside, outside = members[0]
    return [
        [
            at_witness(leaves),
            *[not_(member(x, r)) for r in inside],
            *[member(x, r) for r in outside],
        ]
    ]
