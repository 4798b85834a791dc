//! What each expression looks like, so that the search can guess which two belong together.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use datalang_compiler::internal::with_stack;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::code::*;

#[derive(Clone, Copy, Default)]
pub struct Look {
    /// Equal for copies, even if their variables have been numbered.
    pub text: u64,
    /// A sum over the operations, which neither new `let`s nor inlining change.
    pub weight: u64,
    /// Of the patterns of a `match`.
    pub patterns: u64,
    pub size: usize,
    /// It has only scalar operators and `if`s.
    pub is_scalar: bool,
    /// It has those, `let`s and blocks, so a transformation may have moved it.
    pub is_movable: bool,
    pub has_branches: bool,
    /// Whether it is a `match` with a guard.
    pub has_guards: bool,
    /// It calls a function that may be inlined, or a variant.
    pub may_differ: bool,
    /// A function of the target's alone that it may end by calling.
    pub ending: Option<FunctionId>,
}

pub struct Hints {
    looks: Vec<Look>,
    /// The texts of the source's expressions, and the heads of its `match`es.
    in_source: HashSet<u64>,
    inlined: HashSet<FunctionId>,
    /// The functions that unfolding could go on with for ever.
    recursive: HashSet<FunctionId>,
}

/// How sure it is that the target's expression is the source's, transformed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    None,
    Possible,
    SameOperations,
    SameText,
}

fn hash(of: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(of)
}

/// `dst1` is `dst`.
pub(super) fn stem(name: &str) -> &str {
    name.trim_end_matches(|own: char| own.is_ascii_digit() || own == '\'')
}

impl Hints {
    /// `inlined` has the functions that ask for it, and `helpers` those without a protocol.
    pub fn new(code: &Code, inlined: HashSet<FunctionId>, helpers: &HashSet<FunctionId>) -> Hints {
        let recursive = recursive(code, &inlined, helpers);
        let known = code.exprs().map(|_| None).collect();
        let mut looks = Looks { code, inlined: &inlined, recursive: &recursive, helpers, known };
        let looks = code.exprs().map(|expr| looks.of(expr)).collect();
        let mut hints = Hints { looks, in_source: HashSet::new(), inlined, recursive };
        let definitions = code.function_ids().filter_map(|id| code.function(id).source);
        for expr in definitions.flat_map(|definition| code.descendants(definition)) {
            hints.in_source.extend([hints.look(expr).text, hints.head(code, expr)]);
        }
        hints
    }

    pub fn look(&self, expr: Expr) -> &Look {
        &self.looks[expr.index()]
    }

    /// Of a `match`: its subject and its patterns.
    pub fn head(&self, code: &Code, expr: Expr) -> u64 {
        let Form::Match(_, subject, _) = code.form(expr) else { return 0 };
        hash((self.look(*subject).text, self.look(expr).patterns))
    }

    pub fn is_in_source(&self, text_or_head: u64) -> bool {
        self.in_source.contains(&text_or_head)
    }

    pub fn is_inlined(&self, function: FunctionId) -> bool {
        self.inlined.contains(&function)
    }

    pub fn is_recursive(&self, function: FunctionId) -> bool {
        self.recursive.contains(&function)
    }

    pub fn likeness(&self, source: Expr, target: Expr) -> Likeness {
        match (self.look(source), self.look(target)) {
            (source, target) if source.text == target.text => Likeness::SameText,
            (source, target) if source.weight == target.weight => Likeness::SameOperations,
            (source, target) if source.may_differ || target.may_differ => Likeness::Possible,
            _ => Likeness::None,
        }
    }
}

fn recursive(
    code: &Code,
    inlined: &HashSet<FunctionId>,
    helpers: &HashSet<FunctionId>,
) -> HashSet<FunctionId> {
    let mut graph = DiGraph::<FunctionId, ()>::new();
    let nodes: Vec<NodeIndex> = code.function_ids().map(|id| graph.add_node(id)).collect();
    for id in inlined.iter().chain(helpers) {
        let definition = code.function(*id).source.or(code.function(*id).target);
        for expr in definition.into_iter().flat_map(|own| code.descendants(own)) {
            if let Form::Constant(Constant::Function(callee), _) = code.form(expr) {
                graph.add_edge(nodes[id.index()], nodes[callee.index()], ());
            }
        }
    }
    let is_cycle =
        |group: &Vec<NodeIndex>| group.len() > 1 || graph.contains_edge(group[0], group[0]);
    kosaraju_scc(&graph).into_iter().filter(is_cycle).flatten().map(|node| graph[node]).collect()
}

struct Looks<'r> {
    code: &'r Code,
    inlined: &'r HashSet<FunctionId>,
    recursive: &'r HashSet<FunctionId>,
    helpers: &'r HashSet<FunctionId>,
    known: Vec<Option<Look>>,
}

impl Looks<'_> {
    fn of(&mut self, expr: Expr) -> Look {
        if let Some(known) = self.known[expr.index()] {
            return known;
        }
        let mut look = self.own(expr);
        for part in self.code.form(expr).parts() {
            let part = with_stack(|| self.of(part));
            look.text = hash((look.text, part.text));
            look.weight = look.weight.wrapping_add(part.weight);
            look.size += part.size;
            look.is_scalar &= part.is_scalar;
            look.is_movable &= part.is_movable;
            look.has_branches |= part.has_branches;
            look.may_differ |= part.may_differ;
        }
        look.ending = self.ending(expr);
        self.known[expr.index()] = Some(look);
        look
    }

    fn ending(&mut self, expr: Expr) -> Option<FunctionId> {
        let code = self.code;
        let Form::Match(keyword, subject, cases) = code.form(expr) else {
            let callee = code.callee(expr).filter(|own| !code.is_shared(*own))?;
            // A helper that looks up a variant stands for what it finds.
            let found = self.helpers.contains(&callee).then(|| self.found_by(callee));
            return found.flatten().or(Some(callee));
        };
        let of_subject = self.of(*subject).ending.filter(|_| *keyword == Keyword::Match);
        cases.iter().find_map(|case| self.of(case.body).ending).or(of_subject)
    }

    fn found_by(&self, helper: FunctionId) -> Option<FunctionId> {
        let mut exprs = self.code.descendants(self.code.function(helper).target?).take(16);
        exprs.find_map(|expr| match self.code.form(expr) {
            Form::Constant(Constant::Function(own), _) if !self.code.is_shared(*own) => Some(*own),
            _ => None,
        })
    }

    /// Of the outermost form alone.
    fn own(&mut self, expr: Expr) -> Look {
        let code = self.code;
        let plain = Look { size: 1, is_scalar: true, is_movable: true, ..Look::default() };
        match code.form(expr) {
            Form::Variable(name) => Look { text: hash(stem(code.variable_name(*name))), ..plain },
            // Inlining may put a function's name in the place of a variable.
            Form::Constant(function @ Constant::Function(_), _) => {
                Look { text: hash(function), ..plain }
            }
            Form::Constant(constant, spelling) => {
                let text = hash((constant, *spelling == Spelling::Hole));
                Look { text, weight: text, ..plain }
            }
            Form::Match(keyword, _, cases) => {
                let of_case = |case: &Case| (self.pattern(case.pattern), case.guard.is_some());
                let patterns = hash(Vec::from_iter(cases.iter().map(of_case)));
                let has_branches = cases.len() > 1;
                let binds_whole = |case: &Case| {
                    code.bound_by(case.pattern).is_some()
                        || matches!(code.shape(case.pattern), Shape::Any)
                };
                Look {
                    text: patterns,
                    weight: if has_branches { hash(cases.len()) } else { 0 },
                    patterns,
                    is_scalar: *keyword == Keyword::If,
                    is_movable: *keyword == Keyword::If || !has_branches && binds_whole(&cases[0]),
                    has_branches,
                    has_guards: cases.iter().any(|case| case.guard.is_some()),
                    ..plain
                }
            }
            Form::Operation(operator, _) => {
                let (text, is_scalar) = (hash(operator), operator.is_scalar());
                let is_movable = is_scalar || matches!(operator, Operator::Block(_));
                let mut look = Look { text, weight: text, is_scalar, is_movable, ..plain };
                let Some(callee) = code.callee(expr) else { return look };
                // Only `ocamlc` transforms the operands beside a hole too.
                let is_ocaml_variant = code.raised.is_some() && !code.is_shared(callee);
                look.may_differ = self.inlined.contains(&callee) || is_ocaml_variant;
                if let Some(definition) = code.function(callee).source
                    && self.inlined.contains(&callee)
                    && !self.recursive.contains(&callee)
                {
                    look.weight = with_stack(|| self.of(code.cases(definition)[0].body)).weight;
                }
                look
            }
        }
    }

    fn pattern(&self, pattern: Pattern) -> u64 {
        let all = |parts: &[Pattern]| Vec::from_iter(parts.iter().map(|own| self.pattern(*own)));
        with_stack(|| match self.code.shape(pattern) {
            Shape::Any => 0,
            Shape::Constant(constant, _) => hash(constant),
            Shape::Block(tag, parts) => hash((tag, all(parts))),
            Shape::Or(sides) => hash(all(sides)),
            Shape::Named(inner, name) => {
                hash((self.pattern(*inner), stem(self.code.variable_name(*name))))
            }
        })
    }
}
