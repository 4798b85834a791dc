//! A result that is unpacked and packed again: several holes, and early exits.
//!
//! ```text
//! source   let (a, b) = @split xs in (x :: a, y :: b)
//! direct   let dst = x :: ■ in let dst1 = y :: ■ in
//!          let result = (dst, dst1) in @split_dps (result, dst, 2, dst1, 2, xs)
//! ```
//!
//! `@f_dps (result, d1, i1, …, x)` means `match @f x with (a, …) -> d1.(i1) <- a; …; result`, with
//! the source's other cases too, such as `None -> None`. Those *exits* give up the result, and all
//! that was built for it.

mod builder;
mod packing;
mod rewrite;
mod site;
mod skeleton;

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};

use packing::Packing;
use petgraph::unionfind::UnionFind;
pub use site::Site;

use super::choice::Extension;
use super::choose::claim_of;
use super::facts::{Facts, Sort};
use super::graph::Graph;
use crate::core::*;
use crate::limits::MAX_UNPACKED_FIELDS;
use crate::source::Span;

#[derive(Default)]
pub struct Repacking<'a> {
    /// By their `let` or `match`.
    sites: HashMap<*const Expr<'a>, (Site<'a>, GroupId)>,
    groups: HashMap<GroupId, Group>,
    /// The functions that get a variant. Each gets one at most, so the code stays linear.
    variants: BTreeMap<FunctionId, (FunctionId, GroupId)>,
    /// The functions that have a site.
    pub callers: HashSet<FunctionId>,
    /// The calls that go to a variant. A tail call takes no extension of its own.
    pub calls: HashMap<CallId, Option<Extension>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct GroupId(u32);

/// Variants that call each other, and the sites that lead to them.
struct Group {
    packing: Packing,
    /// A site, for the message if a result does not fit.
    span: Span,
    /// The sorts that its sites need and cannot be sure of, with a place that needs each.
    doubts: BTreeMap<Sort, Span>,
}

/// A call to a marked function, with which a marked function can end.
struct Ending<'a> {
    call: CallId,
    callee: FunctionId,
    /// `None` for a tail call.
    site: Option<(&'a Expr<'a>, Site<'a>)>,
}

impl<'a> Repacking<'a> {
    /// `takes_part` tells which of the marked functions are transformed.
    pub fn new(
        program: &Program<'a>,
        graph: &Graph,
        takes_part: impl Fn(&Function) -> bool,
    ) -> Self {
        let is_member = |id: FunctionId| {
            let function = program.function(id);
            function.attributes.tail_mod_cons.is_some() && takes_part(function)
        };
        let members = program.function_ids().filter(|id| is_member(*id));
        let mut endings: BTreeMap<_, _> =
            members.map(|id| (id, endings(program, id, is_member))).collect();

        let packings = packings(graph, &endings);
        let links = |ending: &Ending, caller: FunctionId| {
            let wanted = ending.site.as_ref().map(|(_, site)| &site.packing);
            let wanted = wanted.or(packings.get(&caller));
            wanted.is_some() && wanted == packings.get(&ending.callee)
        };

        // Variants that call each other must agree on their parameters.
        let mut loops = UnionFind::new(program.functions.len());
        for (caller, own) in &mut endings {
            own.retain(|ending| links(ending, *caller));
            for Ending { callee, .. } in own {
                if packings.get(caller) == packings.get(callee) {
                    loops.union(caller.0, callee.0);
                }
            }
        }
        let group_of = |function: FunctionId| GroupId(loops.find(function.0));

        let mut plan = Repacking::default();
        for (caller, own) in endings {
            for Ending { call, callee, site } in own {
                match site {
                    Some((expr, site)) => plan.add_site(caller, expr, site, group_of(callee)),
                    None => _ = plan.calls.insert(call, None),
                }
            }
        }
        let ids = (program.functions.len() as u32..).map(FunctionId);
        let numbered = packings.into_keys().zip(ids).map(|(id, own)| (id, (own, group_of(id))));
        plan.variants = numbered.collect();
        plan
    }

    fn add_site(&mut self, caller: FunctionId, expr: &'a Expr<'a>, site: Site<'a>, group: GroupId) {
        let new =
            || Group { packing: site.packing.clone(), span: expr.span, doubts: BTreeMap::new() };
        let doubts = &mut self.groups.entry(group).or_insert_with(new).doubts;
        for need in site.rest.parts().flat_map(|part| &part.needs) {
            doubts.entry(need.sort).or_insert(need.span);
        }
        self.callers.insert(caller);
        let extension =
            if site.packing.has_exit() { Extension::EarlyExit } else { Extension::SeveralHoles };
        self.calls.insert(site.call.id, Some(extension));
        self.sites.insert(expr, (site, group));
    }

    pub fn has_variant(&self, function: FunctionId) -> bool {
        self.variants.contains_key(&function)
    }
}

/// The packing of each function that a site reaches, directly or through tail calls.
fn packings(
    graph: &Graph,
    endings: &BTreeMap<FunctionId, Vec<Ending>>,
) -> BTreeMap<FunctionId, Packing> {
    let mut sites = Vec::new();
    for (caller, own) in endings {
        for Ending { callee, site, .. } in own {
            let is_recursive = graph.are_one_recursion(*caller, *callee);
            sites.extend(site.as_ref().map(|(_, site)| (is_recursive, *callee, &site.packing)));
        }
    }
    // Where two packings want one function, its own recursion has more to gain.
    sites.sort_by_key(|(is_recursive, ..)| !is_recursive);

    let mut packings = BTreeMap::new();
    for (_, callee, packing) in sites {
        let mut pending = vec![callee];
        while let Some(id) = pending.pop() {
            if let Entry::Vacant(free) = packings.entry(id) {
                free.insert(packing.clone());
                let tail_calls = endings[&id].iter().filter(|ending| ending.site.is_none());
                pending.extend(tail_calls.map(|ending| ending.callee));
            }
        }
    }
    packings
}

fn endings<'a>(
    program: &Program<'a>,
    function: FunctionId,
    is_member: impl Fn(FunctionId) -> bool,
) -> Vec<Ending<'a>> {
    let candidate = |expr: &Expr| {
        let Kind::Call(call @ Call { catches: false, .. }) = expr.kind else { return None };
        let callee = call.known_callee().filter(|callee| is_member(*callee))?;
        let is_narrow = program.function(callee).parameters().len() <= MAX_UNPACKED_FIELDS;
        (is_narrow && claim_of(&call).is_some()).then_some((call.id, callee))
    };
    let mut endings = Vec::new();
    let mut pending = vec![(program.function(function).body, Facts::at_entry(program))];
    while let Some((expr, facts)) = pending.pop() {
        if let Some((call, callee)) = candidate(expr) {
            endings.push(Ending { call, callee, site: None });
        } else if let Kind::Let(_, subject, _) | Kind::Match(subject, _) = expr.kind
            && let Some((call, callee)) = candidate(subject)
            && let Ok(site) = Site::read(program, expr, &facts)
        {
            endings.push(Ending { call, callee, site: Some((expr, site)) });
        } else {
            let inside = facts.within(expr);
            pending.extend(expr.branches().into_iter().rev().map(|own| (own, inside.clone())));
        }
    }
    endings
}
