//! A failed run, explained from its module alone.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use datalang_bytecode::internal::{
    Constant, Function, FunctionId, Image, Instruction, Line, Obstacle, Site, WORD_BYTES,
};
use datalang_bytecode::ocaml::Interface;
use datalang_vm::internal::{Backtrace, Place};
use datalang_vm::{Error, ErrorKind, Module};

use crate::cure;
use crate::units::{count, counted};

/// The lines that the innermost frames, and one cycle among them, may take.
const BACKTRACE_LINES: usize = 8;
const CYCLE_LINES: usize = 5;

/// A module, and the folder that its file names are relative to.
#[derive(Clone, Copy)]
pub struct Places<'a> {
    module: &'a Module,
    folder: &'a Path,
}

impl<'a> Places<'a> {
    pub fn new(module: &'a Module, folder: &'a Path) -> Self {
        Places { module, folder }
    }

    fn image(&self) -> &'a Image {
        self.module.image()
    }

    pub fn name(&self, function: FunctionId) -> &'a str {
        self.image().shown_name(function).unwrap_or(&self.image().functions[function.index()].name)
    }

    /// False for the machinery that the OCaml front end adds.
    pub fn is_shown(&self, function: FunctionId) -> bool {
        self.image().shown_name(function).is_some()
    }

    pub fn ocaml(&self) -> Option<&'a Interface> {
        self.image().ocaml.as_ref()
    }

    /// From a function's name in the bytecode to the one that the source has for it. A function that
    /// only passes its arguments on, as a closure's code may, goes by the name of its callee.
    pub fn closure_names(&self) -> HashMap<&'a str, &'a str> {
        let image = self.image();
        let named = |(id, function): (FunctionId, &'a Function)| {
            let callee = function.code.iter().find_map(|instruction| match instruction {
                Instruction::TailCall(callee, _) => image.shown_name(*callee),
                _ => None,
            });
            Some((&*function.name, image.shown_name(id).or(callee)?))
        };
        (0..).map(FunctionId).zip(&image.functions).filter_map(named).collect()
    }

    pub fn is_in_library(&self, place: Place) -> bool {
        self.site(place).is_some_and(|(_, line)| {
            self.image().files[line.file as usize].starts_with("<library>")
        })
    }

    /// What to do about some calls that pile up for one reason.
    pub fn cure(&self, obstacle: Obstacle, calls: impl Iterator<Item = Place> + Clone) -> String {
        let names = self.involved(calls.clone());
        match self.ocaml() {
            None => cure::for_datalang(obstacle, &names),
            Some(_) if calls.clone().all(|call| self.is_in_library(call)) => {
                cure::for_library(&names)
            }
            Some(_) => cure::for_ocaml(obstacle, &names),
        }
    }

    pub fn site(&self, place: Place) -> Option<(Site, &'a Line)> {
        let site = self.image().functions[place.function.index()].site(place.offset)?;
        Some((site, &self.image().lines[site.line.0 as usize]))
    }

    pub fn obstacle(&self, place: Place) -> Option<Obstacle> {
        self.site(place)?.0.obstacle
    }

    fn path(&self, line: &Line) -> String {
        match &self.image().files[line.file as usize] {
            built_in if built_in.starts_with('<') => built_in.clone(),
            name => self.folder.join(name).display().to_string(),
        }
    }

    /// `file:line:column`
    pub fn position(&self, place: Place) -> Option<String> {
        let (site, line) = self.site(place)?;
        Some(format!("{}:{}:{}", self.path(line), line.number, site.column))
    }

    fn frame(&self, place: Place) -> String {
        let position =
            self.position(place).map_or(String::new(), |position| format!(" at {position}"));
        format!("{}{position}", self.name(place.function))
    }

    /// The function that an instruction calls, if the source names it.
    fn callee(&self, Place { function, offset }: Place) -> Option<FunctionId> {
        use Instruction::{Apply, Call, Catch, Const, TailApply, TailCall};
        match self.image().functions[function.index()].code[..=offset.index()] {
            [.., Call(callee, _) | TailCall(callee, _)]
            | [.., Const(Constant::Function(callee)), Apply(_) | TailApply(_) | Catch(_)] => {
                Some(callee)
            }
            _ => None,
        }
    }

    /// The functions that make and receive some calls, each once.
    fn involved(&self, calls: impl IntoIterator<Item = Place>) -> Vec<&'a str> {
        let mut functions = Vec::new();
        for Place { function, offset } in calls {
            functions.push(function);
            functions.extend(self.callee(Place { function, offset }));
        }
        functions.retain(|function| self.is_shown(*function));
        functions.sort();
        functions.dedup();
        functions.into_iter().map(|function| self.name(function)).collect()
    }

    fn source(&self, place: Place, label: String) -> Option<Element<'a>> {
        let (site, line) = self.site(place)?;
        if line.text.is_empty() {
            let origin = Origin::path(self.path(line)).line(line.number as usize);
            return Some(origin.char_column(site.column as usize).into());
        }
        let byte = |column: u32| {
            line.text
                .char_indices()
                .nth(column.saturating_sub(1) as usize)
                .map_or(line.text.len(), |(at, _)| at)
        };
        let span = byte(site.column)..byte(site.column.saturating_add(site.width));
        let snippet =
            Snippet::source(&line.text).path(self.path(line)).line_start(line.number as usize);
        Some(snippet.annotation(AnnotationKind::Primary.span(span).label(label)).into())
    }
}

pub fn renderer(colour: bool) -> Renderer {
    if colour { Renderer::styled() } else { Renderer::plain() }
}

pub fn report(error: &Error, places: Places, colour: bool) -> String {
    let mut group = Group::with_title(Level::ERROR.primary_title(error.to_string()));
    let Some(backtrace) = error.backtrace() else {
        return renderer(colour).render(&[group]) + "\n";
    };
    // A program can raise `Stack_overflow` by itself.
    if error.kind() == ErrorKind::StackOverflow && error.to_string().starts_with("stack overflow") {
        group = group.elements(overflow(backtrace, places));
    } else {
        group = group.elements(culprit(backtrace, places));
    }
    if places.ocaml().is_some() && error.to_string().starts_with("stuck") {
        let note = "types are not checked here, and OCaml itself should refuse this program";
        group = group.element(Level::NOTE.message(note));
    }
    renderer(colour).render(&[group]) + "\n" + &frames(backtrace, places)
}

/// The innermost place that has source, and the user's own rather than the library's.
fn culprit<'a>(backtrace: &Backtrace, places: Places<'a>) -> Option<Element<'a>> {
    let callers = backtrace.repeats.iter().flat_map(|repeat| repeat.places.iter().copied());
    let innermost_first = backtrace.top.or(backtrace.unstarted).into_iter().chain(callers);
    let with_source = innermost_first.filter(|place| places.site(*place).is_some());
    let place = with_source.min_by_key(|place| places.is_in_library(*place))?;
    let label = match places.name(place.function) {
        bracketed if bracketed.starts_with('(') => format!("in {bracketed}"),
        name => format!("in `{name}`"),
    };
    places.source(place, label)
}

fn overflow<'a>(backtrace: &Backtrace, places: Places<'a>) -> Vec<Element<'a>> {
    let most = backtrace.counts.first().map_or(0, |entry| entry.1);
    // The call that starts a variant's loop is in every such cycle, and is never its cause.
    let piled = backtrace.counts.iter().filter(|(place, times)| {
        let is_frequent = most > 1 && *times > most / 4;
        is_frequent
            && places.is_shown(place.function)
            && places.obstacle(*place) != Some(Obstacle::EntersVariant)
    });
    let raise = Level::HELP.message("raise `--stack-limit`");
    let Some(top) = backtrace.top else {
        let label = |place: Place| format!("`{}` could not start", places.name(place.function));
        let source = backtrace.unstarted.and_then(|place| places.source(place, label(place)));
        return source.into_iter().chain([raise.into()]).collect();
    };
    let depth = format!("the stack was {} deep", counted(backtrace.depth + 1, "frame"));
    let Some(&(culprit, times)) = piled.clone().next() else {
        let needs = places.callee(top).map_or(String::new(), |callee| {
            let bytes = u64::from(places.module.frame_words(callee)) * WORD_BYTES;
            format!(": the frame of `{}` takes {} bytes", places.name(callee), count(bytes))
        });
        let mut elements =
            Vec::from_iter(places.source(top, format!("this call did not fit{needs}")));
        elements.push(Level::NOTE.message(format!("{depth}, and no call repeats in it")).into());
        elements.push(raise.into());
        return elements;
    };

    let caller = places.name(culprit.function);
    let mut elements = Vec::from_iter(
        places.source(culprit, format!("piled up {} times in `{caller}`", count(times))),
    );
    elements.push(Level::NOTE.message(depth).into());
    let mut obstacles: Vec<Obstacle> = Vec::new();
    for (place, _) in piled.clone() {
        let Some(obstacle) =
            places.obstacle(*place).filter(|new| obstacles.len() < 2 && !obstacles.contains(new))
        else {
            continue;
        };
        let which = if *place == culprit {
            "this call".into()
        } else {
            format!("the call in {} also", places.frame(*place))
        };
        let alike = piled
            .clone()
            .map(|entry| entry.0)
            .filter(|other| places.obstacle(*other) == Some(obstacle));
        elements.push(
            Level::NOTE
                .message(format!("{which} keeps a frame because {}", obstacle.reason()))
                .into(),
        );
        elements.push(Level::HELP.message(places.cure(obstacle, alike)).into());
        obstacles.push(obstacle);
    }
    elements
}

fn frames(backtrace: &Backtrace, places: Places) -> String {
    let Some(top) = backtrace.top else { return String::new() };
    let single = |place| format!("  {}", places.frame(place));
    let shown = |all: &[Place]| -> Vec<Place> {
        all.iter().copied().filter(|place| places.is_shown(place.function)).collect()
    };
    let mut lines: Vec<_> =
        shown(&[top]).into_iter().map(|top| single(top) + ", running").collect();
    let (mut omitted, mut outermost) = (backtrace.omitted, shown(&backtrace.outermost));
    for (index, repeat) in backtrace.repeats.iter().enumerate() {
        let times = count(repeat.times);
        match shown(&repeat.places)[..] {
            [] => {}
            [place]
                if lines.len() >= BACKTRACE_LINES
                    && index + 1 == backtrace.repeats.len()
                    && outermost.is_empty() =>
            {
                omitted += repeat.times - 1;
                outermost.push(place);
            }
            _ if lines.len() >= BACKTRACE_LINES => {
                omitted += repeat.times * repeat.places.len() as u64
            }
            [place] if repeat.times == 1 => lines.push(single(place)),
            [place] => lines.push(format!("{}, {times} times", single(place))),
            ref cycle => {
                lines.push(format!("  {times} times, this cycle of {}:", cycle.len()));
                lines.extend(
                    cycle.iter().take(CYCLE_LINES).map(|place| format!("  {}", single(*place))),
                );
                lines.extend((cycle.len() > CYCLE_LINES).then(|| "    …".into()));
            }
        }
    }
    lines.extend((omitted > 0).then(|| format!("  … {} more …", count(omitted))));
    lines.extend(outermost.into_iter().map(single));
    if lines.is_empty() {
        return String::new();
    }
    lines.iter().fold("backtrace, innermost first:\n".into(), |mut text, line| {
        _ = writeln!(text, "{line}");
        text
    })
}

/// A few words for how a run failed.
pub fn outcome(error: &Error) -> &'static str {
    match error.kind() {
        ErrorKind::StackOverflow => "stack overflow",
        ErrorKind::Stuck => "stuck",
        ErrorKind::Uncaught => "uncaught exception",
        ErrorKind::Exit(_) => "exit",
        ErrorKind::HeapLimit => "heap limit",
        ErrorKind::OutOfFuel => "out of fuel",
        ErrorKind::OutOfMemory => "out of memory",
        _ => "not run",
    }
}

/// Whether the program ran at all, so that the error is something that it did.
pub fn is_outcome(error: &Error) -> bool {
    error.backtrace().is_some()
}

/// Whether the run was stopped by the machine's limits, and not by what the program means.
pub fn is_limit(error: &Error) -> bool {
    use ErrorKind::{HeapLimit, OutOfFuel, OutOfMemory, StackOverflow};
    matches!(error.kind(), StackOverflow | HeapLimit | OutOfFuel | OutOfMemory)
}
