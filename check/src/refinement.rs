//! Holds the transformed program and the machine to the source's behaviours.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use datalang_compiler::internal::Program;
use datalang_vm::internal::{Invocation, Launch};
use datalang_vm::{Config, Error, ErrorKind, Module, Value, Vm};

use crate::behaviour::{Behaviour, Ending};
use crate::explore::{Exploration, explore};
use crate::snapshot::{Constant, Graph, Node, Snapshot};
use crate::verdict::{Tally, Verdict, common_prefix};

/// Steps of the reference interpreter, for each of the two programs.
pub const DEFAULT_BUDGET: u64 = 200_000_000;

/// That `transformed` and `module` do only what `source` can, on one run.
pub struct Claim<'a> {
    pub source: &'a Program<'a>,
    pub transformed: &'a Program<'a>,
    pub module: &'a Module,
    pub launch: &'a Launch,
}

impl Claim<'_> {
    /// Fails only if the machine refuses the module, the entry or the argument.
    pub fn check(&self, budget: u64, config: &Config) -> Result<Verdict, Error> {
        let ran_out = |program| {
            let reason =
                format!("the {program} has orders or runs beyond the budget of {budget} steps");
            Verdict::Inconclusive(reason)
        };
        let with_fuel = |fuel: u64| {
            let mut counted = config.clone();
            counted.fuel = Some(config.fuel.map_or(fuel, |given| given.min(fuel)));
            counted
        };
        let source = explore(self.source, self.launch, budget);
        if !source.complete {
            // Nothing can be shown now, but the machine may still refuse what it is given.
            _ = self.run_machine(with_fuel(0), budget)?;
            return Ok(ran_out("source"));
        }

        // A call is at least a step, so the machine needs no more fuel than the budget.
        let mut machine = vec![self.run_machine(with_fuel(budget), budget)?];
        if machine[0].is_ok() && config.fuel.is_none() {
            // Now that it is known to end, it also runs as `vm run` would, on the fast dispatcher.
            machine.push(self.run_machine(config.clone(), budget)?);
        }
        let transformed = explore(self.transformed, self.launch, budget);

        let of_transformed =
            transformed.behaviours.iter().map(|behaviour| ("transformed program", behaviour));
        let mut seen =
            of_transformed.chain(machine.iter().flatten().map(|behaviour| ("machine", behaviour)));
        let foreign = seen.find(|(_, behaviour)| !source.behaviours.contains(behaviour));
        Ok(match foreign {
            Some((culprit, behaviour)) => Verdict::Mismatch {
                culprit,
                behaviour: behaviour.clone(),
                nearest: nearest(&source, behaviour),
                source: tally(&source),
                module: self.module.clone(),
            },
            None if !transformed.complete => ran_out("transformed program"),
            None => match machine.swap_remove(machine.len() - 1) {
                Ok(machine) => Verdict::Holds {
                    source: tally(&source),
                    transformed: tally(&transformed),
                    machine,
                    module: self.module.clone(),
                },
                Err(limit) => {
                    Verdict::Inconclusive(format!("the machine stopped at a limit ({limit})"))
                }
            },
        })
    }

    /// The inner error is a limit that the run reached.
    fn run_machine(&self, config: Config, budget: u64) -> Result<Result<Behaviour, String>, Error> {
        let mut vm = self.launch.machine(self.module, config)?;
        let [mut output, errors] =
            [(); 2].map(|()| Bounded { bytes: Rc::default(), limit: budget as usize });
        vm.set_error_output(errors.clone());
        let Invocation { function, argument } = &self.launch.entry;
        let ready = self.launch.set_up(&mut vm, &mut output);
        let result = ready.and_then(|()| vm.call(function, argument, &mut output));
        if vm.stats().caught_overflows > 0 {
            // The reference has no stack limit, so it cannot follow.
            return Ok(Err("a stack overflow, which the program caught".into()));
        }
        let ending = match result {
            Ok(handle) => Ending::Returns(Snapshot::of(&&vm, vm.get(&handle)?)),
            Err(error) => match (error.kind(), vm.uncaught()) {
                (_, Some(exception)) => Ending::Raises(Snapshot::of(&&vm, exception)),
                (ErrorKind::Stuck, _) => Ending::Stuck,
                (ErrorKind::Exit(code), _) => Ending::Exits(code),
                (ErrorKind::UnknownFunction | ErrorKind::BadArgument, _) => return Err(error),
                _ => return Ok(Err(error.to_string())),
            },
        };
        Ok(Ok(Behaviour { output: output.bytes.take(), errors: errors.bytes.take(), ending }))
    }
}

fn tally(exploration: &Exploration) -> Tally {
    Tally { behaviours: exploration.behaviours.len(), runs: exploration.runs }
}

fn nearest(source: &Exploration, to: &Behaviour) -> Behaviour {
    let lines = to.lines(&Snapshot::labelled);
    let shared =
        |behaviour: &&Behaviour| common_prefix(&behaviour.lines(&Snapshot::labelled), &lines);
    source.behaviours.iter().max_by_key(shared).expect("a complete exploration has a run").clone()
}

impl<'vm> Graph for &'vm Vm {
    type Value = Value<'vm>;

    fn node(&self, value: Value<'vm>) -> Node<'_, Value<'vm>> {
        match value {
            Value::Block(block) => Node::Block {
                identity: block.address(),
                tag: block.tag(),
                fields: block.fields().collect(),
            },
            Value::Unit => Node::Constant(Constant::Unit),
            Value::Int(value) => Node::Constant(Constant::Int(value)),
            other => Node::Constant(Constant::Word(other.to_string())),
        }
    }
}

/// Shared blocks can make one `@print` go on for ever.
#[derive(Clone)]
struct Bounded {
    bytes: Rc<RefCell<Vec<u8>>>,
    limit: usize,
}

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.borrow().len() > self.limit {
            return Err(io::Error::other("it is longer than the budget"));
        }
        self.bytes.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
