//! Finds the calls in one function's bytecode, and follows pointers and closures to them.
//!
//! One pass is enough. Jumps only go forward, and the compiler's code reaches a label with the same
//! slots on every way there, but for the top one and for those that `set` writes.

use std::collections::HashMap;
use std::ops::Range;

use datalang_bytecode::internal::{
    Constant, FunctionId, Instruction, LINK_WORDS, Obstacle, Offset, Place, Shape, Slot,
};
use petgraph::graph::NodeIndex;

use super::analysis::{Analysis, Returns};
use super::graph::{Edge, UnknownCall};
use super::known::{Known, Slots};

struct Walk<'r, 'a> {
    analysis: &'r mut Analysis<'a>,
    node: NodeIndex,
    code: &'a [Instruction],
    known: Slots,
    returns: Returns,
}

impl Analysis<'_> {
    /// Adds the edges of a node.
    pub(super) fn walk(&mut self, node: NodeIndex, arguments: Slots) -> Returns {
        let id = self.graph[node].function;
        let function = &self.module.image().functions[id.index()];
        let mut walk = Walk {
            analysis: self,
            node,
            code: &function.code,
            known: arguments,
            returns: Returns::Never,
        };
        walk.all(id, function.arity);
        walk.returns
    }
}

impl Walk<'_, '_> {
    fn slot(&self, slot: u32) -> Option<Known> {
        let index = self.known.binary_search_by_key(&slot, |entry| entry.0).ok()?;
        Some(self.known[index].1)
    }

    fn all(&mut self, function: FunctionId, mut height: u32) {
        // The labels that can be reached, and what the ways there have in the top slot.
        let mut tops: HashMap<Offset, Option<Known>> = HashMap::new();
        // A slide renumbers the slots, but only on its own way. Its function's frame is small.
        let slides =
            self.code.iter().any(|instruction| matches!(instruction, Instruction::Slide(..)));
        let mut at_labels: HashMap<Offset, Slots> = HashMap::new();
        let mut is_reached = true;
        for (offset, instruction) in (0..).map(Offset).zip(self.code) {
            let place = Place { function, offset };
            let popped = height - instruction.stack_effect().0..height;
            let (slot, pushed) = match *instruction {
                Instruction::Label(height) => {
                    is_reached = tops.contains_key(&offset);
                    if let Some(known) = at_labels.remove(&offset) {
                        self.known = known;
                    }
                    let top = height.saturating_sub(1);
                    (top, if is_reached { tops[&offset] } else { self.slot(top) })
                }
                _ if is_reached => (popped.start, self.step(place, instruction, popped)),
                _ => (popped.start, None),
            };
            height = instruction.height_after(height).unwrap_or_default();
            self.replace_from(slot, instruction, pushed);

            let next = Offset(offset.0 + 1);
            let successors =
                if is_reached { self.successors(place, instruction, next) } else { vec![] };
            is_reached = successors.contains(&next);
            for target in successors {
                if let Instruction::Label(height) = self.code[target.index()] {
                    let top = height.checked_sub(1).and_then(|slot| self.slot(slot));
                    let earlier = tops.get(&target).copied().unwrap_or(top);
                    tops.insert(target, self.analysis.values.join(earlier, top));
                    at_labels.extend(slides.then(|| (target, self.known.clone())));
                }
            }
        }
    }

    fn replace_from(&mut self, base: u32, instruction: &Instruction, pushed: Option<Known>) {
        let popped = self.known.split_off(self.known.partition_point(|entry| entry.0 < base));
        if let Instruction::Slide(count, _) = *instruction {
            let kept = popped.into_iter().filter(|entry| entry.0 >= base + count);
            self.known.extend(kept.map(|(slot, value)| (slot - count, value)));
        }
        self.known.extend(pushed.map(|value| (base, value)));
    }

    /// Notes what an instruction does, and gives what it pushes.
    fn step(
        &mut self,
        place: Place,
        instruction: &Instruction,
        popped: Range<u32>,
    ) -> Option<Known> {
        let (first, last) =
            (self.slot(popped.start), popped.end.checked_sub(1).and_then(|top| self.slot(top)));
        match *instruction {
            Instruction::Const(Constant::Function(pointer)) => {
                self.note_pointer(place, pointer);
                return Some(Known::Function(pointer));
            }
            Instruction::Get(slot) => return self.slot(slot.0),
            // OCaml's front end also writes this for a value that it cannot see into.
            Instruction::Global if self.analysis.module.image().ocaml.is_some() => {
                return Some(Known::Foreign);
            }
            Instruction::Block(tag, _) => {
                let fields: Vec<_> = popped.map(|slot| self.slot(slot)).collect();
                return self.analysis.values.block(tag, fields.into_iter());
            }
            Instruction::Field(slot, index) => {
                let block = self.slot(slot.0)?;
                return self.analysis.values.field(block, index);
            }
            Instruction::Load => return self.analysis.values.any_field(last?),
            Instruction::Call(callee, _) => {
                let returns = self.call(place, Some(Known::Function(callee)), popped);
                return self.looked_up(callee, first).or(returns.known());
            }
            Instruction::Apply(_) => {
                return self.call(place, last, popped.start..popped.end - 1).known();
            }
            Instruction::Catch(_) => {
                let returns = self.call(place, last, popped.start..popped.end - 1);
                return self.analysis.values.maybe(returns.known());
            }
            Instruction::TailCall(callee, _) => {
                let returns = self.call(place, Some(Known::Function(callee)), popped);
                self.may_return(returns);
            }
            Instruction::TailApply(_) => {
                let returns = self.call(place, last, popped.start..popped.end - 1);
                self.may_return(returns);
            }
            Instruction::Return => self.may_return(Returns::Value(first)),
            Instruction::Set(slot) => self.set(slot, first),
            // A variable of the top level is written once, so no recursion can be tied through it.
            Instruction::Store if last == Some(Known::Foreign) => {}
            Instruction::Store | Instruction::SetGlobal | Instruction::Raise => {
                self.analysis.values.lose(first?)
            }
            _ => {}
        }
        None
    }

    fn note_pointer(&mut self, Place { function, offset }: Place, pointer: FunctionId) {
        use Instruction::{Apply, Catch, TailApply};
        let is_called_at_once =
            matches!(self.code[offset.index() + 1], Apply(_) | TailApply(_) | Catch(_));
        if !is_called_at_once && !self.analysis.lookups.contains_key(&function) {
            self.analysis.graph[self.node].pointers.push(pointer);
        }
    }

    /// Another way may have left the slot as it was.
    fn set(&mut self, Slot(slot): Slot, value: Option<Known>) {
        let candidates = self.slot(slot).into_iter().chain(value);
        let either = self.analysis.values.maybe(candidates);
        let before = self.known.partition_point(|entry| entry.0 < slot);
        let after = self.known.partition_point(|entry| entry.0 <= slot);
        self.known.splice(before..after, either.map(|value| (slot, value)));
    }

    fn may_return(&mut self, more: Returns) {
        self.returns = match (self.returns, more) {
            (Returns::Value(one), Returns::Value(other)) => {
                Returns::Value(self.analysis.values.join(one, other))
            }
            (Returns::Never, only) | (only, Returns::Never) => only,
        };
    }

    /// The result of a call, if it is one that looks up a variant.
    fn looked_up(&mut self, callee: FunctionId, pointer: Option<Known>) -> Option<Known> {
        let (index, table) = self.analysis.lookups.get(&callee)?;
        if let Some(Known::Function(function)) = pointer {
            return Some(
                table.get(&function).map_or(Known::NoVariant, |variant| Known::Function(*variant)),
            );
        }
        pointer.into_iter().for_each(|pointer| self.analysis.values.lose(pointer));
        Some(Known::LookedUp(*index))
    }

    /// A test of a known closure goes only one way.
    fn successors(&mut self, place: Place, instruction: &Instruction, next: Offset) -> Vec<Offset> {
        let all = || {
            instruction
                .targets()
                .into_iter()
                .chain(instruction.falls_through().then_some(next))
                .collect()
        };
        let (slot, cases, otherwise) = match *instruction {
            Instruction::Test(slot, shape, otherwise) => (slot, &[(shape, next)][..], otherwise),
            Instruction::Switch(slot, ref cases) => (slot, &cases[..], next),
            _ => return all(),
        };
        let (values, tested) = (&self.analysis.values, self.slot(slot.0));
        let way = |value: Known| {
            for &(shape, target) in cases {
                if values.has_shape(value, shape)? {
                    return Some(target);
                }
            }
            Some(otherwise)
        };
        if let Some(target) = tested.and_then(way) {
            return vec![target];
        }
        let is_arity_test = |case: &&(Shape, Offset)| values.is_arity_test(case.0);
        let Some(&(_, exact)) = cases.iter().find(is_arity_test) else { return all() };

        // The verdict depends on this closure in any case. To follow each number of arguments that
        // it might take would only make up closures that the program never has.
        let candidates = tested.map_or(Vec::new(), |value| values.members(value));
        let closures = candidates.into_iter().filter(|candidate| values.is_closure(*candidate));
        let ways: Vec<_> = closures.filter_map(way).collect();
        self.analysis.graph[self.node].partial_test.get_or_insert(place);
        if ways.is_empty() {
            return vec![exact];
        }
        if !ways.contains(&exact) {
            self.returns = Returns::Value(self.analysis.values.maybe(self.returns.known()));
        }
        ways
    }

    fn call(&mut self, place: Place, callee: Option<Known>, slots: Range<u32>) -> Returns {
        let is_tail_call = !self.code[place.offset.index()].falls_through();
        let kept = if is_tail_call { 0 } else { slots.start + LINK_WORDS };
        let passed = slots.clone().filter_map(|slot| Some((slot - slots.start, self.slot(slot)?)));
        let mut arguments: Slots = passed.filter(|(_, value)| *value != Known::Foreign).collect();
        let functions = &self.analysis.module.image().functions;
        let fits =
            |function: &FunctionId| functions[function.index()].arity as usize == slots.len();

        let Some(Known::Function(function)) = callee else {
            let edge = Edge { place, kept, is_guess: true };
            return Returns::Value(self.unknown_call(edge, callee, arguments, fits));
        };
        if !fits(&function) {
            arguments.drain(..).for_each(|(_, value)| self.analysis.values.lose(value));
        }
        let target = self.analysis.callee(function, arguments);
        self.analysis.graph.add_edge(self.node, target, Edge { place, kept, is_guess: false });
        if target == self.node && is_tail_call {
            Returns::Never
        } else {
            self.analysis.returns(target)
        }
    }

    /// Guesses that the callee is one of those that it may be. If there are none, the guess is that
    /// it calls the functions that it is handed.
    fn unknown_call(
        &mut self,
        edge: Edge,
        callee: Option<Known>,
        arguments: Slots,
        fits: impl Fn(&FunctionId) -> bool,
    ) -> Option<Known> {
        let analysis = &mut *self.analysis;
        let lookup = if let Some(Known::LookedUp(index)) = callee { Some(index) } else { None };
        let Place { function, offset } = edge.place;
        let site = analysis.module.image().functions[function.index()].site(offset);
        let found_no_variant = site.is_some_and(|site| site.obstacle == Some(Obstacle::NoVariant));
        let is_foreign = callee == Some(Known::Foreign);
        let call = UnknownCall { edge, lookup, is_foreign, found_no_variant };
        analysis.graph[self.node].unknown_calls.push(call);

        let members = callee.map_or(Vec::new(), |callee| analysis.values.members(callee));
        let has_variant = |analysis: &Analysis, function| {
            analysis.lookups.values().any(|(_, table)| table.contains_key(&function))
        };
        let (mut targets, mut results) = (Vec::new(), Vec::new());
        for member in members {
            match member {
                Known::Function(function)
                    if found_no_variant && has_variant(analysis, function) => {}
                Known::Function(function) if fits(&function) => {
                    let target = analysis.callee(function, arguments.clone());
                    results.extend(analysis.returns(target).known());
                    targets.push(target);
                }
                _ => analysis.values.lose(member),
            }
        }
        if targets.is_empty() {
            let handed: Vec<_> =
                arguments.iter().flat_map(|(_, value)| analysis.values.callables(*value)).collect();
            targets.extend(
                handed.into_iter().filter_map(|callable| analysis.called_blindly(callable)),
            );
        }
        for target in targets {
            analysis.graph.add_edge(self.node, target, edge);
        }
        analysis.values.maybe(results)
    }
}
