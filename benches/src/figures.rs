//! The six figures.

use datalang_lab::chart::{Axis, Drawing, Figure, Panel, Scale, Series, Unit};
use datalang_lab::units::count;

use crate::experiments::{CAUSE_VARIANTS, LATENCY_SIZE};
use crate::results::Results;
use crate::rounds::Estimate;
use crate::settings::Setting;
use crate::table::Timings;
use crate::variants::{PAPER_VARIANTS, VARIANTS, style};
use crate::{Failure, paper};

pub fn all(results: &Results) -> Result<Vec<(&'static str, String)>, Failure> {
    Ok(vec![
        ("map-time.svg", time(results)?.svg()),
        ("map-control.svg", control(results)?.svg()),
        ("map-stack.svg", stack(results)?.svg()),
        ("map-causes.svg", causes(results)?.svg()),
        ("map-allocation.svg", allocation(results)?.svg()),
        ("map-latency.svg", latency(results)?.svg()),
    ])
}

fn size_axis() -> Axis {
    Axis::new("list size", Scale::LogWithZero, Unit::Plain)
}

fn curves(
    variants: &[&str],
    points: impl Fn(&str) -> Result<Vec<(f64, f64)>, Failure>,
) -> Result<Vec<Series>, Failure> {
    variants
        .iter()
        .map(|variant| Ok(Series::new(variant, style(variant), points(variant)?)))
        .collect()
}

fn banded(
    variant: &str,
    sizes: impl Iterator<Item = f64>,
    at: impl Fn(f64) -> Result<Estimate, Failure>,
) -> Result<Series, Failure> {
    let mut series = Series::new(variant, style(variant), []);
    for size in sizes {
        let Estimate { value, low, high } = at(size)?;
        series.points.push((size, value));
        series.band.push((size, low, high));
    }
    Ok(series)
}

fn against_tail(timings: &Timings) -> Result<Vec<Series>, Failure> {
    let curve = |variant: &&str| {
        banded(variant, timings.values.keys(), |size| timings.percent_of_tail(size, variant))
    };
    PAPER_VARIANTS.iter().map(curve).collect()
}

fn percent_axis() -> Axis {
    Axis::new("time, in percent of tail", Scale::Linear, Unit::Percent)
}

fn time(results: &Results) -> Result<Figure, Failure> {
    let mut series = against_tail(&results.time)?;
    for (column, variant) in paper::COLUMNS.iter().enumerate() {
        let points =
            paper::PERCENT_OF_TAIL.map(|(size, row)| (size as f64, f64::from(row[column])));
        series.push(
            Series::new(variant, style(variant), points)
                .drawn_as(Drawing::Reference("paper, OCaml 5.1")),
        );
    }
    let subtitle = format!(
        "{}. Lower is faster. Bands are 95% intervals; hollow markers are the paper's values.",
        Setting::Reproduction.flags()
    );
    let panels = vec![Panel::new("", size_axis(), percent_axis(), series)];
    Ok(Figure::new("map (fun n -> n + 1), seven ways", &subtitle, panels))
}

fn control(results: &Results) -> Result<Figure, Failure> {
    let mut systems = Vec::from_iter(results.control().map(|name| (name, &results.ocaml)));
    systems.extend([("native code", &results.time), ("the interpreter", &results.interpreter)]);
    let panel = |(title, timings)| {
        Ok(Panel::new(title, size_axis(), percent_axis(), against_tail(timings)?))
    };
    let subtitle = format!(
        "Native code: {}. The interpreter: {}.",
        Setting::Reproduction.flags(),
        Setting::Interpreter.flags()
    );
    let panels = systems.into_iter().map(panel).collect::<Result<_, Failure>>()?;
    Ok(Figure::new("The same maps in the same run", &subtitle, panels))
}

fn stack(results: &Results) -> Result<Figure, Failure> {
    let largest: u64 = results.fact("largest nontail list under 8M")?.parse()?;
    let mut series = curves(PAPER_VARIANTS, |variant| results.stack.points(variant))?;
    let overflow = [(largest as f64 + 1.0, paper::STACK_LIMITS[0].0 as f64)];
    series.push(
        Series::new("nontail", style("nontail"), overflow)
            .drawn_as(Drawing::Failures("overflow at 8M")),
    );
    let mut panel =
        Panel::new("", size_axis(), Axis::new("peak stack", Scale::Log, Unit::Bytes), series);
    panel.limits = paper::STACK_LIMITS.map(|(bytes, name)| (bytes as f64, name.into())).into();
    let subtitle = format!(
        "Under 8M, nontail survives {} elements and overflows on one more. No other setting changes this figure.",
        count(largest)
    );
    Ok(Figure::new("Peak stack of one map", &subtitle, vec![panel]))
}

fn causes(results: &Results) -> Result<Figure, Failure> {
    let panel = |(setting, title): (Setting, &str)| {
        let series = CAUSE_VARIANTS.map(|variant| {
            let sizes = results.causes.values.keys().filter(|size| *size <= 1e6);
            banded(variant, sizes, |size| results.cause_in_percent(size, variant, setting.name()))
        });
        Ok(Panel::new(
            title,
            size_axis(),
            percent_axis(),
            series.into_iter().collect::<Result<_, _>>()?,
        ))
    };
    let panels = [
        (Setting::Reproduction, "OCaml's two habits"),
        (Setting::InlineBarrier, "--barrier inline"),
        (Setting::Watermark, "--stack-scan watermark"),
    ];
    let subtitle = format!(
        "On the left, {}. Each other panel switches one habit off.",
        Setting::Reproduction.flags()
    );
    let panels = panels.into_iter().map(panel).collect::<Result<_, Failure>>()?;
    Ok(Figure::new("Where the curves come from", &subtitle, panels))
}

fn allocation(results: &Results) -> Result<Figure, Failure> {
    let panel = |(measure, title)| {
        let series = curves(&VARIANTS, |variant| {
            results.allocation.points(&format!("{variant} {measure}"))
        })?;
        Ok(Panel::new(
            title,
            size_axis(),
            Axis::new("words per element", Scale::Linear, Unit::Plain),
            series,
        ))
    };
    let panels = [("allocated", "Allocated"), ("promoted", "Promoted to the old space")]
        .into_iter()
        .map(panel);
    let subtitle = "A list cell is three words. Variants that allocate nothing else lie on one another. The nursery is 2M; the engine makes no difference.";
    Ok(Figure::new("Allocation and promotion", subtitle, panels.collect::<Result<_, Failure>>()?))
}

fn latency(results: &Results) -> Result<Figure, Failure> {
    let panel = |(measure, title)| {
        let series = curves(PAPER_VARIANTS, |variant| {
            let points = results.latency.points(&format!("{variant} {measure}"))?;
            Ok((0..).map(f64::from).zip(points.into_iter().map(|point| point.1)).collect())
        })?;
        let x =
            Axis::new("percentile", Scale::Named(&["50", "90", "99", "99.9", "max"]), Unit::Plain);
        Ok(Panel::new(title, x, Axis::new("duration", Scale::Log, Unit::Nanoseconds), series))
    };
    let panels = [("map", "One map"), ("pause", "One collector pause")].into_iter().map(panel);
    let subtitle = format!(
        "{} maps of {} elements each, with {}.",
        results.fact("latency maps")?,
        count(LATENCY_SIZE),
        Setting::Reproduction.flags()
    );
    Ok(Figure::new("Latency", &subtitle, panels.collect::<Result<_, Failure>>()?))
}
