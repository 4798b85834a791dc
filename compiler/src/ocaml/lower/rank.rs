//! The order of constructors, for `compare`.
//!
//! A tag does not say which type it is of, so there is one order for all: any that agrees with every
//! declaration. Constructors that two types put in opposite orders get the same rank, and the runtime
//! refuses to compare those.

use std::collections::HashMap;

use datalang_bytecode::ocaml;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::Lowering;
use crate::core::*;
use crate::ocaml::declarations::Declarations;
use crate::ocaml::term::Constructor;
use crate::source::Span;

// What `runtime.ml` expects for the values that are no variants.
const CLOSURE: i64 = -1;
const SUSPENDED: i64 = -2;
const FORCED: i64 = -3;
const STRING: i64 = -4;
const UNRANKED: i64 = -5;

/// By name, and by whether it has arguments: those without all come first, whatever their rank.
fn ranks<'a>(declarations: &Declarations<'a>) -> Vec<((&'a str, bool), i64)> {
    let (mut graph, mut nodes) = (DiGraph::<_, ()>::new(), HashMap::new());
    for variant in &declarations.variants {
        let mut previous = [None, None];
        for &(name, arity) in variant {
            let key = (name, arity > 0);
            let node = *nodes.entry(key).or_insert_with(|| graph.add_node(key));
            if let Some(earlier) = previous[usize::from(key.1)].replace(node) {
                graph.add_edge(node, earlier, ());
            }
        }
    }
    let components = kosaraju_scc(&graph).into_iter().zip(0..);
    let graph = &graph;
    components
        .flat_map(|(nodes, rank)| nodes.into_iter().map(move |node| (graph[node], rank)))
        .collect()
}

/// OCaml orders polymorphic variants by this hash of their names, which is signed and has 31 bits.
fn polymorphic_rank(name: &str) -> i64 {
    let hash =
        name.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(223).wrapping_add(byte.into()));
    i64::from((hash << 1) as i32 >> 1) + (1 << 30)
}

impl<'a> Lowering<'_, 'a> {
    pub(super) fn rank_function(&mut self) -> FunctionId {
        let rank = self.rank.unwrap_or_else(|| self.reserve("rank"));
        *self.rank.insert(rank)
    }

    /// It comes last, since it lists the tags that the rest has used.
    pub(super) fn define_rank(&mut self) {
        let Some(function) = self.rank else { return };
        let (mut constants, mut blocks) = (Vec::new(), Vec::new());
        for ((name, has_arguments), rank) in ranks(&self.source.declarations) {
            let tag = self.tags.get(self.tag_name(name)).copied();
            if has_arguments {
                blocks.extend(tag.map(|tag| (Constant::Tag(tag), rank)));
            } else if tag.is_some() || ["[]", "true", "false"].contains(&name) {
                constants.push((self.constant_constructor(Constructor::Variant(name)).0, rank));
            }
        }
        for (tag, name) in (0..).map(|index| Constant::Tag(Tag(index))).zip(&self.core.tags) {
            match *name {
                ocaml::SUSPENDED => blocks.push((tag, SUSPENDED)),
                ocaml::FORCED => blocks.push((tag, FORCED)),
                ocaml::STRING => blocks.push((tag, STRING)),
                _ if ocaml::is_closure_tag(name) => blocks.push((tag, CLOSURE)),
                _ if let Some(name) = name.strip_prefix('`') => {
                    constants.push((tag, polymorphic_rank(name)));
                    blocks.push((tag, polymorphic_rank(name)));
                }
                _ => {}
            }
        }

        let span = Span::default();
        let (parameter, value) = self.core.fresh(span, "value");
        let size = self.core.expr(span, Kind::Unary(UnaryOp::FieldCount, value));
        let is_constant = self.core.expr(span, Kind::Binary(BinaryOp::Eq, size, self.int(span, 0)));
        let tag = self.core.expr(span, Kind::Load { block: value, index: self.int(span, 0) });
        let body = Kind::If(is_constant, self.table(value, constants), self.table(tag, blocks));
        self.set_code(function, &[parameter], self.core.expr(span, body));
    }

    fn table(&self, key: &'a Expr<'a>, ranks: Vec<(Constant, i64)>) -> &'a Expr<'a> {
        let known = ranks
            .into_iter()
            .map(|(constant, rank)| (Pattern::Const(constant, Spelling::Plain), rank));
        let cases = known
            .chain([(Pattern::Any, UNRANKED)])
            .map(|(pattern, rank)| (pattern, self.int(key.span, rank)));
        self.core.matching(key.span, key, cases.collect())
    }
}
