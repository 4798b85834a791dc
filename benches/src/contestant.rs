//! Races some variants on one size, on our machine and in OCaml.

use std::time::Duration;

use crate::Failure;
use crate::control::{Control, Process};
use crate::rounds::{Estimate, Rounds};
use crate::settings::Setting;
use crate::variants::Mapper;

#[derive(Clone, Copy)]
pub enum System<'a> {
    Ours(Setting),
    Ocaml(&'a Control),
}

impl System<'_> {
    pub fn name(self) -> &'static str {
        match self {
            System::Ours(setting) => setting.name(),
            System::Ocaml(_) => "ocaml",
        }
    }
}

/// Each variant on each system.
pub struct Field<'a> {
    pub systems: &'a [System<'a>],
    pub variants: &'a [&'static str],
    pub size: u64,
    /// In one batch.
    pub maps: u64,
}

pub struct Finish<'a> {
    pub system: System<'a>,
    pub variant: &'static str,
    pub contestant: Contestant,
    /// In nanoseconds. The interval is that of the ratio to `tail` on the same system.
    pub per_map: Estimate,
}

impl<'a> Field<'a> {
    pub fn race(
        &self,
        rounds: &mut Rounds,
        title: (&str, &str),
    ) -> Result<Vec<Finish<'a>>, Failure> {
        let tail =
            self.variants.iter().position(|variant| *variant == "tail").ok_or("no baseline")?;
        let (mut entries, mut baselines) = (Vec::new(), Vec::new());
        for (index, &system) in self.systems.iter().enumerate() {
            for &variant in self.variants {
                entries.push((
                    system,
                    variant,
                    Contestant::new(system, variant, self.size, self.maps)?,
                ));
                baselines.push(index * self.variants.len() + tail);
            }
        }
        let estimates = rounds
            .compare(title, &baselines, |index| entries[index].2.nanoseconds_per_map(self.maps))?;
        let finish = |((system, variant, contestant), per_map)| Finish {
            system,
            variant,
            contestant,
            per_map,
        };
        Ok(entries.into_iter().zip(estimates).map(finish).collect())
    }
}

enum Instance {
    Ours(Box<Mapper>),
    Ocaml(Process),
}

/// Several instances take turns. Now and then one's memory falls at addresses that slow it for as
/// long as it lives; among several, the robust statistic sees past it.
pub struct Contestant {
    instances: Vec<Instance>,
}

impl Contestant {
    /// Each instance runs a first batch, which compiles its code and touches its pages.
    fn new(system: System, variant: &str, size: u64, maps: u64) -> Result<Contestant, Failure> {
        // A long list is spread over enough addresses to need no copies.
        let count = if size <= 10_000 { 5 } else { 1 };
        let instance = |_| -> Result<Instance, Failure> {
            match system {
                System::Ours(setting) => {
                    let mut mapper = Mapper::new(variant, setting.config(), size)?;
                    mapper.batch(maps)?;
                    mapper.vm().reset_stats();
                    Ok(Instance::Ours(Box::new(mapper)))
                }
                System::Ocaml(control) => {
                    let mut process = control.start(variant, size)?;
                    process.batch(maps)?;
                    Ok(Instance::Ocaml(process))
                }
            }
        };
        Ok(Contestant { instances: (0..count).map(instance).collect::<Result<_, _>>()? })
    }

    fn nanoseconds_per_map(&mut self, maps: u64) -> Result<f64, Failure> {
        self.instances.rotate_left(1);
        let nanoseconds = match &mut self.instances[0] {
            Instance::Ours(mapper) => mapper.batch(maps)?.as_nanos() as f64,
            Instance::Ocaml(process) => process.batch(maps)?.nanoseconds,
        };
        Ok(nanoseconds / maps as f64)
    }

    /// Known only of our machine.
    pub fn percent_collecting(&mut self) -> f64 {
        let (mut collecting, mut all) = (Duration::ZERO, Duration::ZERO);
        for instance in &mut self.instances {
            if let Instance::Ours(mapper) = instance {
                let stats = mapper.vm().stats();
                collecting += stats.collecting;
                all += stats.elapsed;
            }
        }
        100.0 * collecting.div_duration_f64(all)
    }
}
