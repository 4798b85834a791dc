//! `plots/README.md`.

use std::fmt::Write;

use datalang_lab::table::markdown as table;
use datalang_lab::units::{count, nanoseconds};

use crate::claims::{NOISE, judge};
use crate::results::Results;
use crate::variants::VARIANTS;
use crate::{Failure, paper};

pub fn markdown(results: &Results) -> Result<String, Failure> {
    let mut page = format!(
        "# The paper's evaluation, on DataLang\n\n\
         `{command}` wrote this page from the CSV files beside it. The method, and the cause of each\n\
         claim that does not hold, are in [docs/benchmarks.md](../docs/benchmarks.md). The paper's values\n\
         are those of Allain, Bour, Clément, Pottier and Scherer (POPL 2025), on OCaml 5.1.\n\n\
         - Machine: {machine}.\n\
         - Settings: `--stack-scan full --stack-limit 1G --nursery 2M` unless a figure says otherwise; \
         dispatch is {dispatch}.\n\
         - The run took {seconds} seconds.\n\n",
        command = results.fact("command")?,
        machine = results.fact("machine")?,
        dispatch = results.fact("dispatch")?,
        seconds = results.fact("seconds")?,
    );
    writeln!(
        page,
        "## Time\n\n![Time of each map in percent of tail](map-time.svg)\n\n{}",
        against_the_paper(results)?
    )?;

    writeln!(
        page,
        "## Claims\n\nA comparison *holds* or *does not hold* only if the confidence intervals are more than {:.0}% apart.\n\
         A claim gets the verdict of its worst comparison.\n",
        100.0 * NOISE
    )?;
    for (heading, judgements) in judge(results)? {
        let rows = judgements.into_iter().map(|own| {
            vec![own.claim.into(), own.test, format!("*{}*", own.verdict.label()), own.evidence]
        });
        writeln!(
            page,
            "### {heading}\n\n{}",
            table(&["Claim", "Test", "Verdict", "Measured"], rows)
        )?;
    }

    writeln!(page, "## Stack\n\n![Peak stack against list size](map-stack.svg)\n")?;
    writeln!(
        page,
        "## Causes\n\n![Time per element under three runtime settings](map-causes.svg)\n"
    )?;
    writeln!(
        page,
        "## Allocation\n\n![Words allocated and promoted per element](map-allocation.svg)\n\n{}",
        variants(results)?
    )?;
    writeln!(
        page,
        "## Latency\n\n![Percentiles of single maps and of collector pauses](map-latency.svg)\n"
    )?;
    write!(page, "## Compile time\n\n{}", compilation(results)?)?;
    Ok(page)
}

fn against_the_paper(results: &Results) -> Result<String, Failure> {
    let (mut rows, mut distances) = (Vec::new(), Vec::new());
    for (size, published) in paper::PERCENT_OF_TAIL {
        let mut row = vec![count(size), nanoseconds(results.time.values.get(size as f64, "tail")?)];
        for (variant, theirs) in paper::COLUMNS.into_iter().zip(published) {
            let ours = results.percent(size as f64, variant)?.value;
            row.push(format!("{ours:.0} ({theirs})"));
            distances.push((size, (ours - f64::from(theirs)).abs()));
        }
        row.push(format!("{:.0}", results.percent(size as f64, "cps")?.value));
        rows.push(row);
    }
    let mean = |from| {
        let chosen: Vec<_> =
            distances.iter().filter(|entry| entry.0 >= from).map(|entry| entry.1).collect();
        chosen.iter().sum::<f64>() / chosen.len() as f64
    };
    Ok(format!(
        "In percent of `tail`, with the paper's value in brackets:\n\n{}\n\
         The mean distance from the paper's values is **{:.1} points** from 10⁴ to 10⁶, and {:.1} over all sizes.\n",
        table(&[&["Size", "`tail` takes"][..], &paper::COLUMNS, &["cps"]].concat(), rows),
        mean(10_000),
        mean(0),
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
