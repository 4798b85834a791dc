//! The five figures.

use datalang_lab::chart::{Axis, Drawing, Figure, Panel, Scale, Series, Unit};
use datalang_lab::units::count;

use crate::experiments::{CAUSE_VARIANTS, LATENCY_SIZE};
use crate::results::Results;
use crate::rounds::Estimate;
use crate::variants::{MODES, PAPER_VARIANTS, VARIANTS, style};
use crate::{Failure, paper};

pub fn all(results: &Results) -> Result<Vec<(&'static str, String)>, Failure> {
    Ok(vec![
        ("map-time.svg", time(results)?.svg()),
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

fn time(results: &Results) -> Result<Figure, Failure> {
    let measured = |variant: &&str| {
        banded(variant, results.time.values.keys(), |size| results.percent(size, variant))
    };
    let mut series = PAPER_VARIANTS.iter().map(measured).collect::<Result<Vec<_>, _>>()?;
    for (column, variant) in paper::COLUMNS.iter().enumerate() {
        let points =
            paper::PERCENT_OF_TAIL.map(|(size, row)| (size as f64, f64::from(row[column])));
        series.push(
            Series::new(variant, style(variant), points)
                .drawn_as(Drawing::Reference("paper, OCaml 5.1")),
        );
    }
    let y = Axis::new("time, in percent of tail", Scale::Linear, Unit::Percent);
    let subtitle = "Lower is faster. Bands are 95% confidence intervals; hollow markers are the paper's values.";
    Ok(Figure::new(
        "map (fun n -> n + 1), seven ways",
        subtitle,
        vec![Panel::new("", size_axis(), y, series)],
    ))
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
        "Under 8M, nontail survives {} elements and overflows on one more.",
        count(largest)
    );
    Ok(Figure::new("Peak stack of one map", &subtitle, vec![panel]))
}

fn causes(results: &Results) -> Result<Figure, Failure> {
    let titles =
        ["--stack-scan full, as in OCaml", "--stack-scan watermark", "--heap arena, no collector"];
    let panel = |(mode, title): (&str, &str)| {
        let series = CAUSE_VARIANTS.map(|variant| {
            banded(variant, results.causes.values.keys(), |size| {
                results.causes.get(size, &format!("{variant} {mode}"))
            })
        });
        let y = Axis::new("time per element", Scale::Linear, Unit::Nanoseconds);
        Ok(Panel::new(title, size_axis(), y, series.into_iter().collect::<Result<_, _>>()?))
    };
    let panels = MODES.into_iter().zip(titles).map(panel).collect::<Result<_, Failure>>()?;
    Ok(Figure::new(
        "Where the curves come from",
        "The same programs under three settings of the runtime.",
        panels,
    ))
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
    let subtitle =
        "A list cell is three words. Variants that allocate nothing else lie on one another.";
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
    let subtitle =
        format!("{} maps of {} elements each.", results.fact("latency maps")?, count(LATENCY_SIZE));
    Ok(Figure::new("Latency", &subtitle, panels.collect::<Result<_, Failure>>()?))
}
