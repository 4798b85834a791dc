//! Makes a recursive call wait with only the values that are still needed. For `map`:
//!
//! ```text
//! f xs x rest y │ y f rest      slide 5 3      y f rest      call map 2
//! ```
//!
//! So does a call through a pointer where variants are looked up, or the lookup would make the
//! frames larger. Other calls are left alone: a slide costs the interpreter some moves.

use std::collections::{HashMap, HashSet};

use datalang_bytecode::internal::{
    Function, FunctionId, Instruction, MAX_SLID, Obstacle, Offset, Site, Slot,
};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// A set of stack positions, or of calls. So only a small frame is compacted, at its first calls.
type Bits = u64;

/// One slot is not worth its moves.
const MIN_SAVING: u32 = 2;

fn below(height: u32) -> Bits {
    Bits::MAX.checked_shr(Bits::BITS - height).unwrap_or(0)
}

pub fn compact(functions: &mut [Function]) {
    let mut graph = DiGraph::<(), ()>::new();
    functions.iter().for_each(|_| _ = graph.add_node(()));
    for (caller, function) in functions.iter().enumerate() {
        for instruction in &function.code {
            if let Instruction::Call(callee, _) | Instruction::TailCall(callee, _) = instruction {
                graph.add_edge(NodeIndex::new(caller), NodeIndex::new(callee.index()), ());
            }
        }
    }
    let mut component_of = vec![0; functions.len()];
    for (component, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        members.into_iter().for_each(|member| component_of[member.index()] = component);
    }
    for (caller, function) in functions.iter_mut().enumerate() {
        compact_calls(function, |callee| component_of[callee.index()] == component_of[caller]);
    }
}

fn compact_calls(function: &mut Function, is_recursive: impl Fn(FunctionId) -> bool) {
    let code = &function.code;
    let has_obstacle = |(_, site): &(Offset, Site)| site.obstacle == Some(Obstacle::NoVariant);
    let looks_up_variants = function.sites.iter().any(has_obstacle);
    let is_candidate = |at: &usize| match code[*at] {
        Instruction::Call(callee, _) => is_recursive(callee),
        Instruction::Apply(_) => looks_up_variants,
        _ => false,
    };
    let calls: Vec<_> = (0..code.len()).filter(is_candidate).take(Bits::BITS as usize).collect();
    if calls.is_empty() {
        return;
    }
    let mut heights = vec![function.arity];
    for (at, instruction) in code.iter().enumerate() {
        heights.push(instruction.height_after(heights[at]).expect("operands are pushed first"));
    }
    if heights.iter().any(|height| *height > MAX_SLID.min(Bits::BITS)) {
        return;
    }
    let (live, floors) = (live_before(code, &heights), floors(code, &calls));
    let unneeded = |(at, floor): (usize, u32)| {
        (at, below(heights[at + 1] - 1) & !below(floor) & !live[at + 1])
    };
    let unneeded = calls.into_iter().zip(floors).map(unneeded).collect();
    let leaving = leaving_before(code, &heights, &unneeded);
    rewrite(function, &heights, &leaving);
}

/// For each instruction, the positions that it or a later one uses.
fn live_before(code: &[Instruction], heights: &[u32]) -> Vec<Bits> {
    let mut live = vec![0; code.len()];
    for (at, instruction) in code.iter().enumerate().rev() {
        let mut later = if instruction.falls_through() { live[at + 1] } else { 0 };
        instruction.targets().into_iter().for_each(|target| later |= live[target.index()]);
        let left = below(heights[at] - instruction.stack_effect().0);
        let popped = below(heights[at]) & !left;
        live[at] = match *instruction {
            Instruction::Label(_) => later,
            Instruction::Drop(_) => later & left,
            Instruction::Get(slot)
            | Instruction::Set(slot)
            | Instruction::Test(slot, ..)
            | Instruction::Switch(slot, _)
            | Instruction::Field(slot, _) => later & left | popped | 1 << slot.0,
            _ => later & left | popped,
        };
    }
    live
}

/// The calls that lie on some of the ways to a point, and those that lie on all.
#[derive(Clone, Copy)]
struct Passed {
    sometimes: Bits,
    always: Bits,
}

/// For each call, how much of the stack must stay as it is, because the way on meets another that
/// does not pass the call, and that has no place for a slide: it is the jump of a test.
fn floors(code: &[Instruction], calls: &[usize]) -> Vec<u32> {
    let mut floors = vec![0; calls.len()];
    let tests = code.iter().filter(|instruction| instruction.falls_through());
    let after_tests: HashSet<_> = tests.flat_map(Instruction::targets).map(Offset::index).collect();
    let mut arriving = HashMap::from([(0, Passed { sometimes: 0, always: 0 })]);
    for (at, instruction) in code.iter().enumerate() {
        let mut passed = arriving.remove(&at).expect("the emitter leaves nothing unreachable");
        if let Instruction::Label(height) = *instruction {
            if !after_tests.contains(&at) {
                passed.always = passed.sometimes;
            }
            let bypassed = passed.sometimes & !passed.always;
            for (_, floor) in
                floors.iter_mut().enumerate().filter(|(call, _)| bypassed >> call & 1 == 1)
            {
                *floor = height.max(*floor);
            }
        }
        if let Ok(call) = calls.binary_search(&at) {
            passed.sometimes |= 1 << call;
            passed.always |= 1 << call;
        }
        let targets = instruction.targets().into_iter().map(Offset::index);
        for next in targets.chain(instruction.falls_through().then_some(at + 1)) {
            let all_ways = arriving.entry(next).or_insert(passed);
            all_ways.sometimes |= passed.sometimes;
            all_ways.always &= passed.always;
        }
    }
    floors
}

/// A way into a label. Its slides would go before the instruction `at`.
struct Arrival {
    at: usize,
    gone: Bits,
}

/// The positions to slide away before each instruction. What one way into a label has dropped for
/// its call is dead there, so the other ways drop it too.
fn leaving_before(
    code: &[Instruction],
    heights: &[u32],
    unneeded: &HashMap<usize, Bits>,
) -> Vec<Bits> {
    let mut leaving = vec![0; code.len()];
    let mut arrivals: HashMap<usize, Vec<Arrival>> = HashMap::new();
    let mut gone: Bits = 0;
    for (at, instruction) in code.iter().enumerate() {
        if let Instruction::Label(height) = *instruction {
            let mut ways = arrivals.remove(&at).unwrap_or_default();
            if at == 0 || code[at - 1].falls_through() {
                ways.push(Arrival { at, gone });
            }
            gone = ways.iter().fold(0, |all, way| all | way.gone) & below(height);
            for way in ways.iter().filter(|way| gone & !way.gone != 0) {
                debug_assert!(way.at == at || !code[way.at].falls_through(), "see `floors`");
                leaving[way.at] = gone & !way.gone;
            }
        }
        let unused = unneeded.get(&at).map_or(0, |positions| positions & !gone);
        if unused.count_ones() >= MIN_SAVING {
            leaving[at] = unused;
            gone |= unused;
        }
        for target in instruction.targets() {
            arrivals.entry(target.index()).or_default().push(Arrival { at, gone });
        }
        gone &= below(heights[at + 1]);
    }
    leaving
}

/// Adds the slides, and renumbers what follows them.
fn rewrite(function: &mut Function, heights: &[u32], leaving: &[Bits]) {
    let (mut code, mut new_offsets) = (Vec::new(), Vec::new());
    let mut gone: Bits = 0;
    let mut gone_at_labels = HashMap::new();
    for (at, mut instruction) in std::mem::take(&mut function.code).into_iter().enumerate() {
        if leaving[at] != 0 {
            code.extend(slides(leaving[at], gone, heights[at]));
        }
        gone = gone_at_labels.remove(&at).unwrap_or(gone | leaving[at]);
        let lowered = |position: u32| position - (gone & below(position)).count_ones();
        match &mut instruction {
            Instruction::Label(height) => *height = lowered(*height),
            Instruction::Drop(count) => *count = lowered(heights[at]) - lowered(heights[at + 1]),
            Instruction::Get(slot)
            | Instruction::Set(slot)
            | Instruction::Test(slot, ..)
            | Instruction::Switch(slot, _)
            | Instruction::Field(slot, _) => *slot = Slot(lowered(slot.0)),
            _ => {}
        }
        gone &= below(heights[at + 1]);
        gone_at_labels
            .extend(instruction.targets().into_iter().map(|target| (target.index(), gone)));
        new_offsets.push(Offset(code.len() as u32));
        code.push(instruction);
    }
    code.iter_mut().for_each(|instruction| instruction.retarget(|old| new_offsets[old.index()]));
    function.sites.iter_mut().for_each(|(offset, _)| *offset = new_offsets[offset.index()]);
    function.code = code;
}

/// One for each run of neighbours that leave, from the top down.
fn slides(leaving: Bits, gone: Bits, height: u32) -> Vec<Instruction> {
    let present = (0..height).rev().filter(|position| gone >> position & 1 == 0);
    let leaves: Vec<bool> = present.map(|position| leaving >> position & 1 == 1).collect();
    let (mut slides, mut kept) = (Vec::new(), 0);
    for run in leaves.chunk_by(|a, b| a == b) {
        if run[0] {
            slides.push(Instruction::Slide(run.len() as u32, kept));
        } else {
            kept += run.len() as u32;
        }
    }
    slides
}
