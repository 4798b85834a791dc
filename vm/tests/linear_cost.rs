//! The work of the embedding API, counted at sizes that double.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::sink;

use datalang_compiler::{Options, Source, compile};
use datalang_vm::{Config, HeapKind, Literal, Value, Vm};

thread_local! {
    /// All the bytes that this thread has ever asked for.
    static ALLOCATED: Cell<u64> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every request goes to `System` unchanged, and counting neither allocates nor unwinds.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED.set(ALLOCATED.get() + layout.size() as u64);
        // SAFETY: our caller's promise is the one that `System` needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: `memory` came from `System`, through `alloc`.
        unsafe { System.dealloc(memory, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Twice the size is four times the work if that is quadratic. Linear work comes in steps, as tables
/// and heaps double, so it gets some leeway.
#[track_caller]
fn assert_linear(work: impl Fn(i64) -> u64) {
    let counts = [4_000, 8_000, 16_000].map(work);
    assert!(counts[0] > 0, "nothing was counted");
    assert!(counts.windows(2).all(|pair| pair[1] < 3 * pair[0]), "{counts:?}");
}

fn machine(heap: HeapKind) -> Vm {
    let text = "box |-> fun n -> {Box, n}
        sum |-> fun (xs, acc) -> match xs with [] -> acc | x :: xs -> @sum (xs, acc + x)";
    let module = compile(&Source::from_bytes("test.dl", text), &Options::default()).unwrap().module;
    let mut config = Config::default();
    // A collection at every other call must not look at every handle either.
    (config.heap, config.nursery) = (heap, 32);
    Vm::new(&module, config).unwrap()
}

#[test]
fn wrapping_a_literal_again_and_again_allocates_linearly() {
    assert_linear(|length| {
        let mut vm = machine(HeapKind::Generational);
        let before = ALLOCATED.get();
        let cons = |tail, head| Literal::block("CONS", [Literal::int(head), tail]);
        let argument = Literal::tuple([(0..length).rfold(Literal::unit(), cons), Literal::int(0)]);
        let sum = vm.call("sum", &argument, &mut sink()).unwrap();
        let allocated = ALLOCATED.get() - before;

        assert_eq!(vm.get(&sum).unwrap(), Value::Int(length * (length - 1) / 2));
        assert!(
            argument
                == Literal::tuple([Literal::list((0..length).map(Literal::int)), Literal::int(0)])
        );
        allocated
    });
}

fn visits_to_keep_the_result_of_each_call(heap: HeapKind, calls: i64) -> u64 {
    let mut vm = machine(heap);
    let mut kept = Vec::new();
    for number in 0..calls {
        let argument = vm.build(&Literal::int(number)).unwrap();
        kept.push(vm.call_with("box", &[&argument], &mut sink()).unwrap());
    }
    for (number, handle) in (0..).zip(&kept) {
        let Value::Block(block) = vm.get(handle).unwrap() else { panic!("not a block") };
        assert_eq!(block.field(1), Some(Value::Int(number)));
    }
    vm.handles_visited()
}

#[test]
fn a_collection_does_not_look_at_every_handle() {
    assert_linear(|calls| visits_to_keep_the_result_of_each_call(HeapKind::Generational, calls));
}

#[test]
fn a_call_does_not_look_at_every_handle() {
    assert_linear(|calls| visits_to_keep_the_result_of_each_call(HeapKind::Arena, calls));
}
