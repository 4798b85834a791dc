//! `plots/README.md`.

use std::fmt::Write;

use datalang_lab::table::markdown as table;
use datalang_lab::units::{count, nanoseconds};

use crate::claims::{Finding, Judgement, NOISE, Verdict, judge};
use crate::experiments::CAUSE_SETTINGS;
use crate::results::Results;
use crate::settings::Setting;
use crate::table::Timings;
use crate::variants::VARIANTS;
use crate::{Failure, paper};

pub fn markdown(results: &Results) -> Result<String, Failure> {
    let sections = [
        ("Time", "![Time of each map in percent of tail](map-time.svg)", time(results)?),
        (
            "The control and the interpreter",
            "![The same on each system](map-control.svg)",
            others(results)?,
        ),
        ("Claims", "", claims(results)?),
        (
            "Causes",
            "![Three maps with and without each of OCaml's habits](map-causes.svg)",
            causes(results)?,
        ),
        ("Stack", "![Peak stack against list size](map-stack.svg)", String::new()),
        (
            "Allocation",
            "![Words allocated and promoted per element](map-allocation.svg)",
            variants(results)?,
        ),
        (
            "Latency",
            "![Percentiles of single maps and of collector pauses](map-latency.svg)",
            String::new(),
        ),
        ("Compile time", "", compilation(results)?),
    ];
    let mut page = introduction(results)?;
    for (heading, figure, text) in sections {
        for paragraph in [&format!("## {heading}"), figure, text.trim_end()] {
            if !paragraph.is_empty() {
                write!(page, "\n{paragraph}\n")?;
            }
        }
    }
    Ok(page)
}

fn introduction(results: &Results) -> Result<String, Failure> {
    let control = match results.control() {
        Some(name) => {
            format!("Control: the same maps under {name}'s `ocamlopt`, in the same rounds.")
        }
        None => format!("There was no control: {}.", results.fact("no control")?),
    };
    let native = match results.fact("native code")? {
        "true" => "",
        _ => " **This build has no native code, so the interpreter ran everything.**",
    };
    Ok(format!(
        "# The paper's evaluation, on DataLang\n\n\
         `{command}` wrote this page from the CSV files beside it. The method is in\n\
         [docs/benchmarks.md](../docs/benchmarks.md). The paper's values are those of Allain, Bour, Clément, Pottier and\n\
         Scherer (POPL 2025), on OCaml 5.1.\n\n\
         - Machine: {machine}. The interpreter's dispatch is {dispatch}.{native}\n\
         - Settings, unless others are named: `{flags} --stack-limit 1G --nursery 2M`.\n\
         - {control}\n\
         - The run took {seconds} seconds.\n",
        command = results.fact("command")?,
        machine = results.fact("machine")?,
        dispatch = results.fact("dispatch")?,
        flags = Setting::Reproduction.flags(),
        seconds = results.fact("seconds")?,
    ))
}

/// At the paper's sizes. `remark` follows the value in one of the paper's columns.
fn percentages(timings: &Timings, remark: impl Fn(u8) -> String) -> Result<String, Failure> {
    let mut rows = Vec::new();
    for (size, published) in paper::PERCENT_OF_TAIL {
        let percent =
            |variant| timings.percent_of_tail(size as f64, variant).map(|percent| percent.value);
        let mut row = vec![count(size), nanoseconds(timings.values.get(size as f64, "tail")?)];
        for (variant, theirs) in paper::COLUMNS.into_iter().zip(published) {
            row.push(format!("{:.0}{}", percent(variant)?, remark(theirs)));
        }
        row.push(format!("{:.0}", percent("cps")?));
        rows.push(row);
    }
    Ok(table(&[&["Size", "`tail` takes"][..], &paper::COLUMNS, &["cps"]].concat(), rows))
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn distance_from_the_paper(timings: &Timings) -> Result<f64, Failure> {
    let mut distances = Vec::new();
    for (size, published) in paper::PERCENT_OF_TAIL.into_iter().filter(|row| row.0 >= 10) {
        for (variant, theirs) in paper::COLUMNS.into_iter().zip(published) {
            distances.push(
                (timings.percent_of_tail(size as f64, variant)?.value - f64::from(theirs)).abs(),
            );
        }
    }
    Ok(mean(&distances))
}

fn time(results: &Results) -> Result<String, Failure> {
    Ok(format!(
        "In percent of `tail`, with the paper's value in brackets:\n\n{}\n\
         From 10 to 10⁶ elements, the mean distance from the paper's values is {:.1} points.",
        percentages(&results.time, |theirs| format!(" ({theirs})"))?,
        distance_from_the_paper(&results.time)?,
    ))
}

fn distance_from_the_control(results: &Results) -> Result<String, Failure> {
    let (mut all, mut each) = (Vec::new(), Vec::new());
    for variant in paper::COLUMNS {
        let first = all.len();
        for size in results.time.values.keys().filter(|size| *size >= 10.0) {
            let (ours, theirs) = (
                results.time.percent_of_tail(size, variant)?,
                results.ocaml.percent_of_tail(size, variant)?,
            );
            all.push((ours.value - theirs.value).abs());
        }
        each.push(format!("`{variant}` {:.1}", mean(&all[first..])));
    }
    Ok(format!(
        "From 10 to 10⁶ elements, our mean distance from it is **{:.1} points**: {}.\n\
         Its own from the paper's values is {:.1}.",
        mean(&all),
        each.join(", "),
        distance_from_the_paper(&results.ocaml)?,
    ))
}

fn others(results: &Results) -> Result<String, Failure> {
    let mut text = String::new();
    if let Some(name) = results.control() {
        let (values, distance) =
            (percentages(&results.ocaml, |_| String::new())?, distance_from_the_control(results)?);
        write!(text, "{name}, in percent of its `tail`:\n\n{values}\n{distance}\n\n")?;
    }
    let values = percentages(&results.interpreter, |_| String::new())?;
    write!(text, "With `{}`:\n\n{values}", Setting::Interpreter.flags())?;
    Ok(text)
}

fn claims(results: &Results) -> Result<String, Failure> {
    let groups = judge(results)?;
    let all: Vec<_> = groups.iter().flat_map(|group| &group.1).collect();
    let mut text = format!(
        "Each claim is the paper's, and its test is our reading of it. A comparison *holds* or *does not hold* only if\n\
         the confidence intervals are more than {:.0}% apart. A claim gets the verdict of its worst comparison.\n\n{}\n",
        100.0 * NOISE,
        summary(&all),
    );
    let shown = |finding: &Finding| format!("*{}*: {}", finding.verdict.label(), finding.evidence);
    let header =
        &["Claim", "Test", "Here", "In OCaml"][..if results.control().is_some() { 4 } else { 3 }];
    for (heading, judgements) in &groups {
        let row = |own: &Judgement| {
            let ocaml = own.ocaml.as_ref().map_or("cannot be measured".into(), shown);
            [own.claim.into(), own.test.clone(), shown(&own.ours), ocaml][..header.len()].to_vec()
        };
        write!(text, "\n### {heading}\n\n{}", table(header, judgements.iter().map(row)))?;
    }
    Ok(text)
}

fn summary(judgements: &[&Judgement]) -> String {
    let tally = |verdicts: Vec<Verdict>| {
        let [held, close, failed] = [Verdict::Holds, Verdict::WithinNoise, Verdict::DoesNotHold]
            .map(|wanted| verdicts.iter().filter(|verdict| **verdict == wanted).count());
        format!(
            "of {} claims, {held} held, {close} were too close to call, and {failed} did not hold",
            verdicts.len()
        )
    };
    let ours = format!("Here, {}.", tally(judgements.iter().map(|own| own.ours.verdict).collect()));
    let in_ocaml = |own: &Judgement| own.ocaml.as_ref().map(|finding| finding.verdict);
    let theirs: Vec<_> = judgements.iter().filter_map(|own| in_ocaml(own)).collect();
    if theirs.is_empty() {
        return ours;
    }
    let fails_here_only = |own: &&&Judgement| {
        in_ocaml(own) == Some(Verdict::Holds) && own.ours.verdict == Verdict::DoesNotHold
    };
    let failed: Vec<_> =
        judgements.iter().filter(fails_here_only).map(|own| format!("\"{}\"", own.claim)).collect();
    let difference = match &failed[..] {
        [] => "No claim that holds in OCaml fails here.".into(),
        _ => format!("What holds in OCaml and fails here: {}.", failed.join("; ")),
    };
    format!("{ours}\nIn OCaml, {}.\n**{difference}**", tally(theirs))
}

fn causes(results: &Results) -> Result<String, Failure> {
    let sizes: Vec<_> = results.causes.values.keys().collect();
    let longest = sizes.iter().rfind(|size| **size <= 1e6).ok_or("map-causes.csv is empty")?;
    let cells =
        [("tmc", sizes[0]), ("nontail", sizes[0]), ("tmc", *longest), ("nontail", *longest)];
    let mut rows = Vec::new();
    for setting in CAUSE_SETTINGS {
        let default = if setting == Setting::Defaults { ", the defaults" } else { "" };
        let mut row = vec![format!("`{}`{default}", setting.flags())];
        for (variant, size) in cells {
            let percent = results.cause_in_percent(size, variant, setting.name())?;
            let time = results.cause(size, variant, setting.name())?;
            row.push(format!("{:.0} ({})", percent.value, nanoseconds(time.value)));
        }
        rows.push(row);
    }
    let titles = cells.map(|(variant, size)| format!("`{variant}` on {}", count(size as u64)));
    let header: Vec<_> =
        ["Settings"].into_iter().chain(titles.iter().map(String::as_str)).collect();
    Ok(format!(
        "In percent of `tail` under the same settings, with the time for an element:\n\n{}",
        table(&header, rows)
    ))
}

fn variants(results: &Results) -> Result<String, Failure> {
    let mut rows = Vec::new();
    for (index, variant) in VARIANTS.into_iter().enumerate() {
        let words = |measure| {
            results
                .allocation
                .get(1e6, &format!("{variant} {measure}"))
                .map(|words| format!("{words:.1}"))
        };
        rows.push(vec![
            format!("[{variant}](../benches/maps/{variant}.dl)"),
            results.fact(&format!("lines of {variant}"))?.into(),
            paper::LINES_OF_CODE.get(index).map_or(String::new(), u8::to_string),
            words("allocated")?,
            words("promoted")?,
            format!("{:.0}%", results.collector.get(1e6, variant)?),
        ]);
    }
    let header = [
        "Variant",
        "Lines of code",
        "In the paper",
        "Words allocated",
        "Words promoted",
        "Time collecting",
    ];
    Ok(format!("Per element, at a million elements:\n\n{}", table(&header, rows)))
}

fn compilation(results: &Results) -> Result<String, Failure> {
    let mut previous = None;
    let rows = results.compilation.points("nanoseconds")?.into_iter().map(|(steps, time)| {
        let growth = previous
            .replace(time)
            .map_or(String::new(), |before| format!("× {:.1}", time / before));
        vec![count(steps as u64), nanoseconds(time), growth]
    });
    Ok(format!(
        "One `[@tail_mod_cons]` function of nested steps, each a `let`, a constructor and a branch,\ncompiled in a new process each time:\n\n{}",
        table(&["Steps", "Source to verified bytecode", "Growth"], rows)
    ))
}
