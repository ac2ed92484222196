"""The commands that define automata and transducers."""

from ..errors import require
from ..logic.binders import apply, bind
from ..logic.machines import Machine, State, Transition
from ..logic.signatures import build, ite, member, to_re
from ..logic.sorts import BOOL, Sort, seq_of
from ..logic.terms import Term, eq, subterms, word
from .declarations import Declarer
from .lexer import Node, attributes
from .reader import Reader
from .scope import Meaning

COMMANDS = [f"define-{r}{kind}" for r in ("", "register-") for kind in ("automaton", "transducer")]


def _outputs(reader: Reader, machine: Machine, node: Node) -> list[Term]:
    return [reader.term_of(item, machine.output or BOOL) for item in node.elements()]


def _updates(reader: Reader, registers: dict[str, Term], node: Node) -> list[Term]:
    pairs = [item.elements(2, 2) for item in node.elements()]
    changed = {name.symbol(): value for name, value in pairs}
    require(len(changed) == len(pairs), "a register is updated twice")
    require(changed.keys() <= registers.keys(), "an update names no register")
    return [
        reader.term_of(changed[name], hole.sort) if name in changed else hole
        for name, hole in registers.items()
    ]


def define_machine(declarer: Declarer, command: Node) -> None:
    reader = declarer.reader
    kind, name, listed, current, *rest = command.elements(5)
    registers = reader.variables(listed)
    element = reader.variables(Node("list", "", current.offset, [current]))
    holes = [*registers.values(), *element.values()]
    output = reader.sort(rest.pop(0)) if kind.text.endswith("transducer") else None
    updating = "register" in kind.text
    sorts = [hole.sort for hole in holes]
    machine = Machine(tuple(sorts[:-1]), sorts[-1], output, updating and bool(registers))
    given = {key: value for key, value in attributes(rest) if value}
    complete = len(rest) == 6 and given.keys() == {":init", ":final", ":moves"}
    require(complete, "a machine has :init, :final and :moves")

    size = 3 + bool(output) + updating
    with reader.binding(registers | element):
        for node in given[":moves"].elements():
            source, guard, *middle, target = node.elements(size, size)
            outputs = _outputs(reader, machine, middle[0]) if output else []
            updates = _updates(reader, registers, middle[-1]) if updating else []
            move = Transition(
                bind(holes, reader.term_of(guard, BOOL)),
                tuple([bind(holes, term) for term in outputs]),
                tuple([bind(holes, term) for term in updates]),
                target.symbol(),
            )
            machine.moves.setdefault(source.symbol(), []).append(move)
            machine.moves.setdefault(move.target, [])

    initial = given[":init"].symbol()
    endings: dict[State, list[Term]] = {}
    with reader.binding(registers | element):
        for node in given[":final"].elements():
            state, *ending = node.elements(2, 2) if output and node.kind == "list" else [node]
            written = _outputs(reader, machine, ending[0]) if ending else []
            require(holes[-1] not in subterms(written), "a final output holds the element")
            written = [bind(holes[:-1], term) for term in written]
            require(endings.setdefault(state.symbol(), written) == written, "two final outputs")
    require(initial in machine.moves or initial in endings, "nothing names the initial state")
    machine.moves.setdefault(initial, [])
    require(endings.keys() <= machine.moves.keys(), "nothing names a final state")
    _add_final_outputs(machine, endings, holes)
    terms = [*holes, *machine.terms(), *[term for row in endings.values() for term in row]]
    generic = reader.scope.parameters_in(terms) or (
        output and reader.scope.pattern([output]) != (output,)
    )
    require(not generic, "a machine has a sort parameter")
    require(reader.is_free(name.symbol()), f"{name.text!a} is taken")
    for meaning in _meanings(machine, initial, endings.get(initial, [])):
        declarer.add(name.text, meaning)
    reader.scope.machines[name.text] = machine


def _add_final_outputs(
    machine: Machine, endings: dict[State, list[Term]], holes: list[Term]
) -> None:
    machine.final = {state for state, ending in endings.items() if not ending}
    if len(machine.final) == len(endings):
        return
    for state, moves in machine.moves.items():
        machine.moves[state] = []
        for move in moves:
            if endings.get(move.target):
                after = move.at(holes[:-1], holes[-1])[2]
                last = [bind(holes, apply(term, after)) for term in endings[move.target]]
                twin = move._replace(outputs=(*move.outputs, *last), target=None)
                machine.moves[state].append(twin)
            machine.moves[state].append(move)
    machine.moves[None] = []
    machine.final.add(None)


def _meanings(machine: Machine, initial: State, ending: list[Term]) -> list[Meaning]:
    start, output = (machine, initial), machine.output
    inputs = (*machine.parameters, seq_of(machine.element))

    def accepts(args: list[Term], _: Sort) -> Term:
        return member(args[-1], build("state", *args[:-1], index=start))

    def on_empty(args: list[Term], sort: Sort) -> tuple[Term, Term]:
        written = word(sort.element, [apply(term, args[:-1]) for term in ending])
        return eq(args[-1], word(machine.element)), written

    def writes(args: list[Term], sort: Sort) -> Term:
        term = build("state", *args, index=start)
        return ite(*on_empty(args, sort), term) if ending else term

    def runs(args: list[Term], _: Sort) -> Term:
        *values, x, y = args
        term = member(x, build("preimage", *values, to_re(y), index=start))
        empty, written = on_empty(args[:-1], y.sort)
        return ite(empty, eq(y, written), term) if ending else term

    if output is None:
        return [Meaning("machine", (*inputs, BOOL), accepts)]
    return [
        Meaning("machine", (*inputs, seq_of(output)), writes),
        Meaning("machine", (*inputs, seq_of(output), BOOL), runs),
    ]
