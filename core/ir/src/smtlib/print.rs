//! Writes terms and definitions as SMT-LIB that the reader, and z3, read back.

use super::collections::NAMES;
use super::names::{index_parts, print_sort, quote_symbol};
use crate::{Collection, CollectionOp, Map, Op, Rational, Set, SortId, SymbolId, TermId, Terms};

/// A shared subterm with more parts than this is written once, under a `let`.
const WORTH_SHARING: usize = 64;
/// The same, for a person.
const WORTH_NAMING: usize = 12;

/// The code points as a string literal, in printable ASCII.
pub fn quote_string(codes: impl IntoIterator<Item = u32>) -> String {
    let mut text = String::from('"');
    for code in codes {
        match u8::try_from(code) {
            Ok(b'"') => text += "\"\"",
            Ok(byte @ b' '..=b'~') if byte != b'\\' => text.push(byte.into()),
            _ => text += &format!("\\u{{{code:x}}}"),
        }
    }
    text + "\""
}

/// The name under which a script applies the term's head.
pub fn operator_name(terms: &Terms, term: TermId) -> String {
    let is_string = |&arg: &TermId| matches!(terms.sort(arg), SortId::STRING | SortId::REGLAN);
    let constructor = |of: TermId, index: u32| &terms.constructors(terms.sort(of))[index as usize];
    let on_strings = terms.args(term).iter().any(is_string);
    if let Some(op) = terms.collection_op(term) {
        return collection_name(terms, op, term).into();
    }
    match terms.op(term) {
        Op::Apply(symbol) => quote_symbol(&terms.symbol(symbol).name),
        Op::State(machine, _) | Op::Preimage(machine, _) => {
            quote_symbol(&terms.machine(machine).name)
        }
        Op::Construct(index) => {
            let (name, sort) = (quote_symbol(&constructor(term, index).name), terms.sort(term));
            let is_parametric = !terms.sort_kind(sort).parts().is_empty()
                && !constructor(term, index).name.starts_with('|');
            if is_parametric { format!("(as {name} {})", print_sort(terms, sort)) } else { name }
        }
        Op::Select(index, field) => {
            quote_symbol(&constructor(terms.args(term)[0], index).fields[field as usize].0)
        }
        Op::Is(index) => {
            format!("(_ is {})", quote_symbol(&constructor(terms.args(term)[0], index).name))
        }
        Op::ArrayConst => format!("(as const {})", print_sort(terms, terms.sort(term))),
        Op::ToBits => format!("(_ int2bv {})", terms.sort(term).width().unwrap_or(0)),
        Op::CharCode if terms.sort(terms.args(term)[0]) != SortId::CHAR => "ubv_to_int".into(),
        Op::Extract if on_strings => "str.substr".into(),
        op @ (Op::Nth | Op::Power | Op::LastIndexOf) => op.name().into(),
        op if super::operators::HIGHER_ORDER.contains(&op.name()) => op.name().into(),
        op if on_strings => op.name().replace("seq.", "str."),
        Op::InRe => "seq.in.re".into(),
        Op::ToRe(_) => "seq.to.re".into(),
        op => op.name().into(),
    }
}

fn collection_name(terms: &Terms, op: CollectionOp, term: TermId) -> &'static str {
    let subject = terms.args(term).last().filter(|_| op != CollectionOp::List).unwrap_or(&term);
    let is_set = matches!(terms.collection_parts(terms.sort(*subject)), Some((Collection::Set, _)));
    let mut names = Vec::from_iter(NAMES.iter().filter(|entry| entry.1 == op).map(|entry| entry.0));
    if names.len() > 1 {
        names.retain(|name| name.starts_with("set.") == is_set);
    }
    match (op, if terms.spells_finite_set { names.last() } else { names.first() }) {
        (_, Some(name)) => name,
        (CollectionOp::Range, _) => "set.range",
        _ if is_set => "set.singleton",
        _ => "bag",
    }
}

/// The term. Large shared parts stand under a `let`, so the text is linear in the term's graph.
pub fn print_term(terms: &Terms, term: TermId) -> String {
    print_with_names(terms, term, &[])
}

/// `(define-fun name (parameters) sort body)`, from a term or a lambda.
pub fn print_definition(terms: &Terms, symbol: SymbolId, definition: TermId) -> String {
    let symbol = terms.symbol(symbol);
    let body = if symbol.domain.is_empty() { definition } else { terms.args(definition)[0] };
    let mark = fresh_mark(terms, &terms.subterms(&[body], |_| true));
    let names: Vec<String> =
        (0..symbol.domain.len()).map(|position| format!("x{mark}{position}")).collect();
    format!(
        "(define-fun {} {} {} {})",
        quote_symbol(&symbol.name),
        variables(terms, &symbol.domain, &mark, 0),
        print_sort(terms, symbol.range),
        print_with_names(terms, body, &names)
    )
}

fn variables(terms: &Terms, domain: &[SortId], mark: &str, bound: usize) -> String {
    let variable =
        |(index, &sort)| format!("(x{mark}{} {})", bound + index, print_sort(terms, sort));
    format!("({})", domain.iter().enumerate().map(variable).collect::<Vec<_>>().join(" "))
}

/// The term, with these names for its loose variables, the last for index 0.
pub fn print_with_names(terms: &Terms, term: TermId, names: &[String]) -> String {
    let mut printer = Printer::new(terms, &[term], names, WORTH_SHARING);
    for part in std::mem::take(&mut printer.repeated) {
        printer.text += &format!("(let ((a{}{} ", printer.mark, printer.shared.len());
        printer.write(part, names.len());
        printer.text += ")) ";
        printer.shared.insert(part, printer.shared.len());
    }
    printer.write(term, names.len());
    printer.text + &")".repeat(printer.shared.len())
}

/// Closed formulas, each with its sign, for a person to read. Then `name = term` for up to so many long parts that they repeat.
/// Writing a term stops soon after `width` bytes, and `forall` is written as such.
pub fn print_briefly(
    terms: &Terms,
    formulas: &[(TermId, bool)],
    width: usize,
    most_names: usize,
) -> [Vec<String>; 2] {
    let roots = Vec::from_iter(formulas.iter().map(|formula| formula.0));
    let mut printer = Printer::new(terms, &roots, &[], WORTH_NAMING);
    let long = Set::from_iter(std::mem::take(&mut printer.repeated));
    printer.brief = Some(Brief { width, most_names, long, named: Vec::new() });
    let mut texts = [Vec::new(), Vec::new()];
    for &(formula, is_true) in formulas {
        if is_true {
            printer.write(formula, 0)
        } else {
            printer.negation(formula, 0)
        }
        texts[0].push(std::mem::take(&mut printer.text));
    }
    while let Some(&part) = printer.brief.as_ref().and_then(|it| it.named.get(texts[1].len())) {
        printer.text = format!("a{}{} = ", printer.mark, texts[1].len());
        printer.spell(part, 0);
        texts[1].push(std::mem::take(&mut printer.text));
    }
    texts
}

/// What sets the printer's own names apart from all that these terms use.
fn fresh_mark(terms: &Terms, parts: &[TermId]) -> String {
    let is_named = |&&part: &&TermId| {
        matches!(
            terms.op(part),
            Op::Apply(_) | Op::Construct(_) | Op::Select(..) | Op::State(..) | Op::Preimage(..)
        )
    };
    let counts =
        parts.iter().filter(is_named).map(|&part| operator_name(terms, part).matches('!').count());
    "!".repeat(1 + counts.max().unwrap_or(0))
}

struct Printer<'a> {
    mark: String,
    terms: &'a Terms,
    names: &'a [String],
    /// The long closed parts that stand more than once, each after its own parts.
    repeated: Vec<TermId>,
    shared: Map<TermId, usize>,
    brief: Option<Brief>,
    text: String,
}

/// Names are given as the parts are met, so that none is defined that the cut text lacks.
struct Brief {
    width: usize,
    most_names: usize,
    long: Set<TermId>,
    named: Vec<TermId>,
}

impl<'a> Printer<'a> {
    fn new(terms: &'a Terms, roots: &[TermId], names: &'a [String], long: usize) -> Self {
        let mut parts = terms.subterms(roots, |_| true);
        parts.sort_by_key(|&part| terms.depth(part));
        let mut uses: Map<TermId, usize> = Map::default();
        for &used in parts.iter().flat_map(|&part| terms.args(part)) {
            *uses.entry(used).or_default() += 1;
        }
        let (mut sizes, mut repeated) = (Map::<TermId, usize>::default(), Vec::new());
        for &part in &parts {
            let size = terms.args(part).iter().fold(1, |sum, arg| sizes[arg].saturating_add(sum));
            let is_value = terms.is_closed(part) && terms.op(part) != Op::Lambda;
            let is_shared =
                is_value && size > long && uses.get(&part).is_some_and(|&count| count > 1);
            repeated.extend(is_shared.then_some(part));
            sizes.insert(part, if is_shared { 1 } else { size });
        }
        let (mark, shared, text) = (fresh_mark(terms, &parts), Map::default(), String::new());
        Self { mark, terms, names, repeated, shared, brief: None, text }
    }

    fn write(&mut self, term: TermId, bound: usize) {
        if let Some(brief) = &mut self.brief {
            if self.text.len() > brief.width {
                return;
            } else if brief.named.len() < brief.most_names && brief.long.remove(&term) {
                self.shared.insert(term, brief.named.len());
                brief.named.push(term);
            }
        }
        match self.shared.get(&term) {
            Some(index) => self.text += &format!("a{}{index}", self.mark),
            None => self.spell(term, bound),
        }
    }

    fn negation(&mut self, formula: TermId, bound: usize) {
        match (self.terms.op(formula), self.terms.args(formula)) {
            (Op::Not, &[inner]) => self.write(inner, bound),
            (Op::Exists, &[lambda]) => self.universal(lambda, bound),
            _ => self.applied("not", &[formula], bound),
        }
    }

    /// `not exists (a and b and c)` is `forall (a => b => not c)`.
    fn universal(&mut self, lambda: TermId, bound: usize) {
        let (terms, domain) = (self.terms, self.terms.domain(lambda));
        self.text += &format!("(forall {} ", variables(terms, domain, &self.mark, bound));
        let (body, bound) = (terms.args(lambda), bound + domain.len());
        let is_implication = terms.op(body[0]) == Op::And && terms.args(body[0]).len() > 1;
        let parts = if is_implication { terms.args(body[0]) } else { body };
        let (&denied, premises) = parts.split_last().expect("there is a part");
        self.text += if is_implication { "(=> " } else { "" };
        for &premise in premises {
            self.write(premise, bound);
            self.text.push(' ');
        }
        self.negation(denied, bound);
        self.text += if is_implication { "))" } else { ")" };
    }

    fn spell(&mut self, term: TermId, bound: usize) {
        if let Some(leaf) = self.leaf(term, bound) {
            return self.text += &leaf;
        }
        let (terms, args) = (self.terms, self.terms.args(term));
        match terms.op(term) {
            Op::Apply(_) if terms.collection_op(term) == Some(CollectionOp::List) => {
                self.list(term, bound);
            }
            Op::Word if args.len() == 1 => self.applied("seq.unit", args, bound),
            Op::Word => {
                self.text += "(seq.++";
                for &element in args {
                    self.text.push(' ');
                    self.applied("seq.unit", &[element], bound);
                }
                self.text.push(')');
            }
            Op::ArraySelect | Op::ArrayStore
                if terms.op(args[1]) == Op::Construct(0)
                    && index_parts(terms, terms.sort(args[1])).len() > 1 =>
            {
                let all = [&args[..1], terms.args(args[1]), &args[2..]].concat();
                self.applied(&head(terms, term), &all, bound);
            }
            Op::Not if self.brief.is_some() && terms.op(args[0]) == Op::Exists => {
                self.universal(terms.args(args[0])[0], bound);
            }
            Op::Lambda => self.binder("lambda", term, bound),
            Op::Exists => self.binder("exists", args[0], bound),
            Op::ReLoop(0, None) => self.applied("re.*", args, bound),
            Op::ReLoop(1, None) => self.applied("re.+", args, bound),
            Op::ReLoop(low, None) => self.applied(&format!("(_ re.loop {low})"), args, bound),
            Op::ReLoop(low, Some(high)) => {
                self.applied(&format!("(_ re.loop {low} {high})"), args, bound);
            }
            Op::InRe => match machine_arguments(terms, args[0], args[1]) {
                Some(all) => self.applied(&operator_name(terms, args[1]), &all, bound),
                None => self.applied(&operator_name(terms, term), args, bound),
            },
            Op::State(machine, state)
                if terms.is_transduction(term) && terms.machine(machine).initial == state =>
            {
                self.applied(&operator_name(terms, term), args, bound);
            }
            Op::Reach(from, to) => self.applied("reach", &[from, to], bound),
            _ => self.applied(&head(terms, term), args, bound),
        }
    }

    /// As cvc5 writes it: a union to the right.
    fn list(&mut self, list: TermId, bound: usize) {
        let (name, count) = (operator_name(self.terms, list), self.terms.listed(list).len());
        let (union, width) =
            if name == "bag" { ("(bag.union_disjoint ", 2) } else { ("(set.union ", 1) };
        for (position, entry) in self.terms.args(list).chunks(width).enumerate() {
            let [before, after] = if position + 1 < count { [union, " "] } else { ["", ""] };
            self.text += before;
            self.applied(&name, entry, bound);
            self.text += after;
        }
        self.text += &")".repeat(count - 1);
    }

    fn leaf(&self, term: TermId, bound: usize) -> Option<String> {
        let (terms, sort) = (self.terms, self.terms.sort(term));
        let qualified = |name: &str| format!("(as {name} {})", print_sort(terms, sort));
        Some(match terms.op(term) {
            Op::Number(number) => numeral(terms.number_value(number), sort),
            Op::Bound(index) => {
                let level = bound.wrapping_sub(1 + index as usize);
                self.names
                    .get(level)
                    .map_or_else(|| format!("x{}{level}", self.mark), |name| quote_symbol(name))
            }
            Op::Element(index) => {
                let name = terms.sort_name(sort).replace('|', "");
                qualified(&quote_symbol(&format!("@{name}_{index}")))
            }
            Op::Word if sort == SortId::STRING => {
                let codes = terms.args(term).iter().map(|&element| terms.as_char(element));
                quote_string(codes.collect::<Option<Vec<_>>>()?)
            }
            Op::Word if terms.args(term).is_empty() => qualified("seq.empty"),
            Op::Apply(_) if terms.collection_op(term).is_some() && terms.args(term).is_empty() => {
                qualified(if operator_name(terms, term) == "bag" {
                    "bag.empty"
                } else {
                    "set.empty"
                })
            }
            Op::ReNone if sort != SortId::REGLAN => qualified("re.empty"),
            op @ (Op::ReAll | Op::ReAny) if sort != SortId::REGLAN => qualified(op.name()),
            Op::Reach(..) => return None,
            _ if terms.args(term).is_empty() => head(terms, term),
            _ => return None,
        })
    }

    fn applied(&mut self, head: &str, args: &[TermId], bound: usize) {
        self.text.extend(["(", head]);
        for &arg in args {
            self.text.push(' ');
            self.write(arg, bound);
        }
        self.text.push(')');
    }

    fn binder(&mut self, keyword: &str, lambda: TermId, bound: usize) {
        let terms = self.terms;
        let domain = terms.domain(lambda);
        let head = format!("{keyword} {}", variables(terms, domain, &self.mark, bound));
        self.applied(&head, terms.args(lambda), bound + domain.len());
    }
}

/// The arguments of a machine's predicate, if the membership is one that a script can write.
fn machine_arguments(terms: &Terms, input: TermId, regex: TermId) -> Option<Vec<TermId>> {
    let is_initial = |machine, state| terms.machine(machine).initial == state;
    match (terms.op(regex), terms.args(regex)) {
        (Op::State(machine, state), parameters) if is_initial(machine, state) => {
            Some([parameters, &[input]].concat())
        }
        (Op::Preimage(machine, state), [parameters @ .., language])
            if is_initial(machine, state) && terms.op(*language) == Op::ToRe(0) =>
        {
            Some([parameters, &[input], terms.args(*language)].concat())
        }
        _ => None,
    }
}

/// As [`operator_name`], with the indices of the heads that only proofs have.
fn head(terms: &Terms, term: TermId) -> String {
    let indices = match terms.op(term) {
        Op::Witness(index) | Op::ToRe(index @ 1..) => index.to_string(),
        Op::InSet(set) => terms
            .charset(set)
            .ranges()
            .iter()
            .map(|(low, high)| format!("{low}-{high}"))
            .collect::<Vec<_>>()
            .join(" "),
        Op::State(machine, state) | Op::Preimage(machine, state) => format!(
            "{} {}",
            operator_name(terms, term),
            quote_symbol(&terms.machine(machine).state_names[state as usize])
        ),
        _ => return operator_name(terms, term),
    };
    format!("(_ {} {indices})", terms.op(term).name())
}

fn numeral(number: &Rational, sort: SortId) -> String {
    let size = number.abs();
    if let Some(width) = sort.width().map(|width| width as usize) {
        let (number, digits) = (number.numerator(), width / 4);
        return if width % 4 == 0 {
            format!("#x{number:0digits$x}")
        } else {
            format!("#b{number:0width$b}")
        };
    }
    let text = match sort {
        SortId::CHAR => format!("(_ Char {size})"),
        SortId::INT => size.to_string(),
        _ if size.is_integer() => format!("{size}.0"),
        _ => format!("(/ {}.0 {}.0)", size.numerator(), size.denominator()),
    };
    if number.is_negative() { format!("(- {text})") } else { text }
}
