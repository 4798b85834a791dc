//! From ARGs and `--entry` to the calls that the machine is to make.

use std::io::{self, IsTerminal, Read};
use std::path::Path;

use datalang_bytecode::internal::{Instruction, Intrinsic, MAX_INT};
use datalang_bytecode::ocaml::{self, Export, Interface};
use datalang_compiler::internal::{Entries, argv, closest, parse_constant};
use datalang_compiler::{Diagnostics, Language, Literal, Module, parse_literal};
use datalang_vm::internal::{self as machine, Launch};

use crate::exit::{Code, Failure};
use crate::numbers::{BadNumber, parse_count};
use crate::options::Compiling;
use crate::program::Program;
use crate::{entry, respelling, terminal, words};

#[derive(clap::Args)]
pub struct Invocation {
    /// Constants (1000, 1M, -3, '[1; 2]', @succ): none gives (), several a tuple. OCaml has them in
    /// Sys.argv, and with --entry reads them as OCaml
    #[arg(value_name = "ARG", value_parser = words::text())]
    pub arguments: Vec<String>,
    /// The function to call [default: main; for OCaml, only the top level runs]
    #[arg(long, value_name = "NAME", value_parser = words::text())]
    pub entry: Option<String>,
}

impl Invocation {
    /// Wrong usage is reported before any fault of the file, where its language is known already.
    pub fn read(&self, file: &Path, compiling: &Compiling) -> Result<Program, Failure> {
        let program = Program::read(file, compiling, self.entries());
        let is_datalang = match &program {
            Ok(program) => !program.is_bytecode() && program.language() == Language::DataLang,
            Err(_) => {
                file.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case("ml"))
            }
        };
        if is_datalang {
            self.datalang_argument()?;
        }
        let arguments = if self.entry.is_some() { self.arguments.len() } else { 0 };
        Ok(program?.with_arguments(arguments))
    }

    fn datalang_argument(&self) -> Result<Literal, Failure> {
        let values: Result<Vec<_>, _> = self.arguments.iter().map(|text| constant(text)).collect();
        values.map(Literal::tuple)
    }

    /// What OCaml source has to evaluate after its top level: the function, then its arguments.
    fn entries(&self) -> Entries {
        let Some(entry) = &self.entry else { return Entries::Only(Vec::new()) };
        let arguments = self.arguments.iter().map(|text| with_units_spelt_out(text));
        Entries::Only([entry.clone()].into_iter().chain(arguments).collect())
    }

    pub fn launch(&self, program: &Program, module: &Module) -> Result<Launch, Failure> {
        let Some(interface) = &module.image().ocaml else {
            let argument = self.datalang_argument()?;
            let function = datalang_function(
                program,
                module,
                "--entry",
                self.entry.as_deref().unwrap_or("main"),
            )?;
            return Ok(Launch::new(function, argument));
        };
        let argv = sys_argv(program, &self.arguments);
        let Some(entry) = &self.entry else { return Ok(Launch::new(ocaml::MAIN, argv)) };
        let mut operands = vec![export(program, interface, "--entry", entry, 0)?];
        for (position, text) in (1..).zip(&self.arguments) {
            operands.push(match export(program, interface, "", text, position) {
                Ok(value) => value,
                Err(_) => parse_constant(&with_units_spelt_out(text), module)
                    .map_err(|errors| respelling::for_ocaml(text, usage(errors)))?,
            });
        }
        Ok(after_top_level(module, argv, operands))
    }

    /// `1e6` is a count here, and a float to OCaml. No type tells which the function wants.
    pub fn note_counts(&self, module: &Module) {
        if self.entry.is_none() || module.image().ocaml.is_none() {
            return;
        }
        for text in self.arguments.iter().filter(|text| is_float_literal(text)) {
            if let Some(count) = count_in(text) {
                terminal::tell(&format!(
                    "note: `{text}` is read as the integer {count}; for the float, write '({text})'\n"
                ));
            }
        }
    }

    /// For a tool that runs the program several times, each on the same input.
    pub fn repeatable_launch(&self, program: &Program, module: &Module) -> Result<Launch, Failure> {
        self.note_counts(module);
        Ok(Launch { input: whole_input(module)?.into(), ..self.launch(program, module)? })
    }
}

/// The function that `option` names. OCaml source was compiled with it as the entry at `position`.
pub fn callee(
    program: &Program,
    module: &Module,
    option: &str,
    typed: &str,
    position: usize,
) -> Result<Launch, Failure> {
    Ok(match &module.image().ocaml {
        None => Launch::new(datalang_function(program, module, option, typed)?, Literal::unit()),
        Some(interface) => {
            let function = export(program, interface, option, typed, position)?;
            after_top_level(module, sys_argv(program, &[]), vec![function])
        }
    })
}

pub fn may_read_input(module: &Module) -> bool {
    let mut code = module.image().functions.iter().flat_map(|function| &function.code);
    code.any(|instruction| {
        matches!(instruction, Instruction::Read | Instruction::Intrinsic(Intrinsic::StandardInput))
    })
}

pub fn whole_input(module: &Module) -> Result<Vec<u8>, Failure> {
    let mut input = Vec::new();
    if may_read_input(module) {
        if io::stdin().is_terminal() {
            terminal::tell(
                "note: the program may read its input, so type all of that, then Ctrl-D\n",
            );
        }
        let unreadable =
            |cause| Failure::new(Code::Refused, format!("cannot read the input: {cause}"));
        io::stdin().read_to_end(&mut input).map_err(unreadable)?;
    }
    Ok(input)
}

fn no_such_function(program: &Program, typed: &str) -> Failure {
    Failure::new(Code::Refused, format!("`{}` has no function `{typed}`", program.name()))
}

fn datalang_function<'m>(
    program: &Program,
    module: &'m Module,
    option: &str,
    typed: &str,
) -> Result<&'m str, Failure> {
    entry::find(module, typed)
        .ok_or_else(|| no_such_function(program, typed).help(entry::hint(module, option, typed)))
}

fn sys_argv(program: &Program, arguments: &[String]) -> Literal {
    let name = program.name();
    argv([&name].into_iter().chain(arguments).map(String::as_bytes))
}

/// The hooks of `at_exit` wait for the call, so the top level runs without them.
fn after_top_level(module: &Module, argv: Literal, operands: Vec<Literal>) -> Launch {
    let image = module.image();
    let top_level = image.ocaml.as_ref().and_then(Interface::top_level);
    let function = top_level.map_or(ocaml::MAIN, |id| &image.functions[id.index()].name).into();
    let setup = Some(machine::Invocation { function, argument: argv });
    Launch { setup, ..Launch::new(ocaml::ENTER, Literal::block("PAIR", operands)) }
}

/// Source has evaluated just what it was asked for, in order. Bytecode has all its top level's names.
fn export(
    program: &Program,
    interface: &Interface,
    option: &str,
    typed: &str,
    position: usize,
) -> Result<Literal, Failure> {
    let name = typed.trim_start_matches(['(', ' ']).trim_end_matches([')', ' ']);
    let found = match program.is_bytecode() {
        true => interface.exports.iter().find(|export| export.name == name),
        false => interface.exports.get(position),
    };
    let Export { slot, .. } = found.ok_or_else(|| {
        no_such_function(program, typed).help(
            match closest(name, interface.exports.iter().map(|own| &*own.name)) {
                Some(similar) => format!("did you mean `{option} {similar}`?"),
                None => "bytecode has only the top level's values that can be run: try the source"
                    .into(),
            },
        )
    })?;
    Ok(Literal::block(ocaml::EXPORT, [Literal::int((*slot).into())]))
}

/// An ARG is often a size, so it may be written as any count may. `1,000` is a pair in OCaml.
fn count_in(text: &str) -> Option<u64> {
    let count = parse_count(text).ok().filter(|_| !text.contains(','))?;
    let is_only_a_float = count > MAX_INT as u64 && is_float_literal(text);
    (!is_only_a_float).then_some(count)
}

/// Meaningful for a count only.
fn is_float_literal(text: &str) -> bool {
    text.contains(['e', 'E']) && text.ends_with(|last: char| last.is_ascii_digit())
}

fn with_units_spelt_out(text: &str) -> String {
    count_in(text).map_or(text.into(), |count| count.to_string())
}

fn usage(errors: Diagnostics) -> Failure {
    Failure { code: Code::Usage.into(), ..errors.into() }
}

fn constant(text: &str) -> Result<Literal, Failure> {
    let is_numeric = text.chars().all(|digit| digit.is_ascii_digit() || ",._".contains(digit));
    parse_literal(text).or_else(|errors| match parse_count(text) {
        Ok(count) => parse_literal(&count.to_string()).map_err(usage),
        Err(cause @ (BadNumber::Comma | BadNumber::Fraction)) if is_numeric => {
            Err(Failure::new(Code::Usage, format!("cannot read the argument `{text}`: {cause}")))
        }
        Err(_) => Err(respelling::of_counts(text, usage(errors))),
    })
}
