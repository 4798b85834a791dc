//! The top level, and the block that holds its variables and the program's constants.

use std::collections::HashSet;

use datalang_bytecode::ocaml::{ENTER, Export, GLOBALS, MAIN, TOP_LEVEL, UNIT};

use super::currying::NOWHERE;
use super::reach::{Owner, Reach};
use super::{Lowering, Place};
use crate::core::*;
use crate::ocaml::elaborate::Hooks;
use crate::ocaml::program::{self, FunctionKind};
use crate::ocaml::term::FunctionRef;
use crate::source::Span;

/// `sys.ml` looks for it here.
const ARGV_SLOT: u32 = 1;

/// The functions that are values only because they are exported. The host calls them as it would by
/// name, without the slot for an environment.
pub fn called_by_host(source: &program::Program, reach: &Reach) -> Vec<FunctionRef> {
    let exports: HashSet<_> = source
        .exports
        .iter()
        .filter_map(|export| reach.top_level_binder(export.variable))
        .collect();
    let (exporting, others): (Vec<_>, Vec<_>) =
        reach.owners().partition(|owner| exports.contains(owner));
    let closures = |owner: Owner| reach.mentions[owner.0].closures.iter().map(|mention| mention.0);
    let values: HashSet<_> = others.into_iter().flat_map(closures).collect();
    let is_named = |id: &FunctionRef| matches!(source.function(*id).kind, FunctionKind::Named(_));
    exporting
        .into_iter()
        .flat_map(closures)
        .filter(|id| is_named(id) && !values.contains(id))
        .collect()
}

/// The two ways to run the hooks of `at_exit`.
#[derive(Clone, Copy)]
struct ExitHooks {
    plainly: FunctionId,
    /// After an exception. That one is reported, so a hook's own only ends the hooks.
    quietly: FunctionId,
}

impl<'a> Lowering<'_, 'a> {
    pub(super) fn reserve_main(&mut self) -> FunctionId {
        let main = self.reserve_exactly(MAIN);
        let function = &mut self.core.functions[main.index()];
        function.label = Some(Label { name: TOP_LEVEL, parameters: 0 });
        (function.origin, function.span) = (Origin::Source, self.source.span);
        main
    }

    pub(super) fn new_slot(&mut self) -> u32 {
        self.slot_count += 1;
        self.slot_count
    }

    /// A variable is global if it is used outside the statement that binds it.
    pub(super) fn assign_slots(&mut self) {
        self.slot_count = ARGV_SLOT;
        let reach = self.reach;
        let used_elsewhere = reach.owners().flat_map(|owner| {
            let variables = reach.mentions[owner.0].variables.iter().map(|mention| mention.0);
            variables.filter(move |variable| {
                reach.top_level_binder(*variable).is_some_and(|binder| binder != owner)
            })
        });
        let exported = self.source.exports.iter().map(|export| export.variable);
        let exported = exported.filter(|variable| {
            reach.top_level_binder(*variable).is_some_and(|binder| reach.has(binder))
        });
        for variable in used_elsewhere.chain(exported) {
            if !self.slots.contains_key(&variable) {
                let slot = self.new_slot();
                self.slots.insert(variable, slot);
            }
        }
    }

    pub(super) fn exports(&self) -> Vec<Export> {
        let export = |program::Export { name, variable, .. }: &program::Export| {
            Some(Export { name: name.to_string(), slot: *self.slots.get(variable)? })
        };
        self.source.exports.iter().filter_map(export).collect()
    }

    pub(super) fn globals(&self, span: Span) -> &'a Expr<'a> {
        self.core.expr(span, Kind::Unary(UnaryOp::Global, self.nothing(span)))
    }

    pub(super) fn load_global(&self, span: Span, slot: u32) -> &'a Expr<'a> {
        self.core.expr(
            span,
            Kind::Load { block: self.globals(span), index: self.int(span, slot.into()) },
        )
    }

    pub(super) fn store_global(&self, slot: u32, value: &'a Expr<'a>) -> &'a Expr<'a> {
        let span = value.span;
        self.core.expr(
            span,
            Kind::Store { block: self.globals(span), index: self.int(span, slot.into()), value },
        )
    }

    fn in_turn(&self, effects: &[&'a Expr<'a>], last: &'a Expr<'a>) -> &'a Expr<'a> {
        effects.iter().rfold(last, |rest, effect| self.core.sequence(effect, rest))
    }

    /// Defines the functions that the host calls.
    pub(super) fn start(&mut self, main: FunctionId, hooks: Hooks) {
        let span = Span { end: self.source.span.start, ..self.source.span };
        let (set_up, (parameter, argv)) = (self.reserve("set_up"), self.core.fresh(span, "argv"));
        let mut statements = vec![self.call_by_name(span, set_up, &[argv])];
        for (index, statement) in self.source.statements.iter().enumerate() {
            let place = Place { owner: self.reach.statement(index), repeats: false, barrier: None };
            if self.reach.has(place.owner) {
                statements.push(self.at(place, |this| this.term(statement.term)));
            }
        }
        let unit = Constant::Tag(self.tag(UNIT));
        self.set_code(
            main,
            &[parameter],
            self.in_turn(&statements, self.core.constant(span, unit)),
        );
        self.define_set_up(set_up);

        let run_hooks =
            self.direct_form(hooks.run_at_exit).filter(|_| self.reach.has(hooks.at_exit));
        let exit_hooks = run_hooks.map(|plainly| {
            let (quietly, nothing) = (self.reserve("run_hooks_quietly"), self.nothing(NOWHERE));
            let body = self.caught(plainly, nothing);
            self.set_code(quietly, &[], body);
            ExitHooks { plainly, quietly }
        });
        if exit_hooks.is_some() {
            // The top level keeps its place, which its parts refer to, and gives up its name.
            let outer = self.reserve("top_level");
            let name = std::mem::replace(&mut self.core.functions[outer.index()].name, MAIN);
            self.core.functions[main.index()].name = name;
            self.define_as(outer, main, exit_hooks);
        }
        if let Some(enter) = self.direct_form(hooks.enter) {
            let outer = self.reserve_exactly(ENTER);
            self.define_as(outer, enter, exit_hooks);
        }
    }

    fn direct_form(&self, function: FunctionRef) -> Option<FunctionId> {
        self.forms[function.index()].direct
    }

    fn define_set_up(&mut self, set_up: FunctionId) {
        let span = Span::default();
        let (parameter, argv) = self.core.fresh(span, "argv");
        let block = self
            .core
            .expr(span, Kind::Unary(UnaryOp::MakeBlock, self.int(span, self.slot_count.into())));
        let tag = Constant::Tag(self.tag(GLOBALS));
        let first = [
            self.core.expr(span, Kind::Unary(UnaryOp::SetGlobal, block)),
            self.store_global(0, self.core.constant(span, tag)),
            self.store_global(ARGV_SLOT, argv),
        ];
        let body = self.in_turn(&[&first, &self.constants[..]].concat(), self.nothing(span));
        self.set_code(set_up, &[parameter], body);
    }

    /// `outer` calls `inner`, and then ends as an OCaml program does.
    fn define_as(&mut self, outer: FunctionId, inner: FunctionId, hooks: Option<ExitHooks>) {
        let (parameter, argument) = self.core.fresh(NOWHERE, "argument");
        let body = match hooks {
            None => self.call_by_name(NOWHERE, inner, &[argument]),
            Some(hooks) => self.unless_it_raises(inner, argument, hooks, |this, result| {
                this.unless_it_raises(hooks.plainly, this.nothing(NOWHERE), hooks, |_, _| result)
            }),
        };
        self.set_code(outer, &[parameter], body);
    }

    /// A call, and then `rest` on its result. After an exception, the hooks that are left run instead.
    fn unless_it_raises(
        &mut self,
        function: FunctionId,
        argument: &'a Expr<'a>,
        hooks: ExitHooks,
        rest: impl FnOnce(&mut Self, &'a Expr<'a>) -> &'a Expr<'a>,
    ) -> &'a Expr<'a> {
        let (pattern, result) = self.core.fresh(NOWHERE, "result");
        let raised = Pattern::Block(self.tag(Tag::RAISED), &[Pattern::Any]);
        let ending = self.call_by_name(NOWHERE, hooks.quietly, &[]);
        let again = self.core.expr(NOWHERE, Kind::Unary(UnaryOp::Raise, result));
        let cases =
            vec![(raised, self.core.sequence(ending, again)), (Pattern::Any, rest(self, result))];
        let call = self.caught(function, argument);
        self.let_in(pattern, call, self.core.matching(NOWHERE, result, cases))
    }

    fn caught(&mut self, function: FunctionId, argument: &'a Expr<'a>) -> &'a Expr<'a> {
        let call = self.plain_call(NOWHERE, self.pointer(NOWHERE, function), &[argument]);
        self.core.expr(NOWHERE, Kind::Call(Call { catches: true, ..call }))
    }
}
