//! The ways that the machine is set up. Every figure and table says which it shows.

use datalang_vm::{Config, Engine, HeapKind, StackScan, WriteBarrier};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    /// Native code with OCaml's two habits: it scans the whole stack, and calls out for each store.
    Reproduction,
    /// The same, with one thing changed.
    InlineBarrier,
    Watermark,
    Arena,
    Interpreter,
    /// What `vm run` does.
    Defaults,
}

impl Setting {
    /// In the columns of the CSV files.
    pub fn name(self) -> &'static str {
        match self {
            Setting::Reproduction => "reproduction",
            Setting::InlineBarrier => "inline",
            Setting::Watermark => "watermark",
            Setting::Arena => "arena",
            Setting::Interpreter => "interpreter",
            Setting::Defaults => "defaults",
        }
    }

    pub fn flags(self) -> &'static str {
        match self {
            Setting::Reproduction => "--engine native --stack-scan full --barrier call",
            Setting::InlineBarrier => "--engine native --stack-scan full --barrier inline",
            Setting::Watermark => "--engine native --stack-scan watermark --barrier call",
            Setting::Arena => "--engine native --heap arena --barrier call",
            Setting::Interpreter => "--engine interpreter --stack-scan full",
            Setting::Defaults => "--engine auto --stack-scan watermark --barrier inline",
        }
    }

    pub fn config(self) -> Config {
        let mut config = Config::default();
        config.stack_limit = 1 << 30;
        if self != Setting::Defaults {
            config.engine = Engine::Native;
            config.stack_scan = StackScan::Full;
            config.barrier = WriteBarrier::Call;
        }
        match self {
            Setting::Reproduction | Setting::Defaults => {}
            Setting::InlineBarrier => config.barrier = WriteBarrier::Inline,
            Setting::Watermark => config.stack_scan = StackScan::Watermark,
            Setting::Arena => config.heap = HeapKind::Arena,
            Setting::Interpreter => config.engine = Engine::Interpreter,
        }
        config
    }
}
