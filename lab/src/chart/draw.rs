//! Puts a figure on the page, with plotters.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::axis::Fitted;
use super::{Drawing, Figure, Panel, Scale};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;
type Pixel = (i32, i32);

const HEIGHT: u32 = 560;
const HEADING: u32 = 64;
const LEGEND: u32 = 190;
const INK: RGBColor = RGBColor(40, 40, 40);
const FAINT: RGBColor = RGBColor(100, 100, 100);
const COLOURS: [RGBColor; 8] = [
    RGBColor(213, 94, 0),
    RGBColor(0, 0, 0),
    RGBColor(230, 159, 0),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(136, 34, 85),
];
/// Each marker's corners, and the angle of the first in turns.
const MARKERS: [(u32, f64); 8] =
    [(3, 0.75), (16, 0.0), (4, 0.125), (4, 0.0), (3, 0.25), (16, 0.0), (3, 0.0), (3, 0.5)];

fn write(area: &Area, text: &str, size: u32, colour: RGBColor, at: Pixel) -> Drawn {
    // Plotters escapes markup, but XML has no way at all to write these.
    area.draw_text(
        &text.replace(char::is_control, " ").replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}"),
        &("sans-serif", size).into_font().color(&colour),
        at,
    )
}

pub fn figure(figure: &Figure, svg: &mut String) -> Drawn {
    let plots_width = if figure.panels.len() == 1 { 800 } else { 1020 };
    let page = SVGBackend::with_string(svg, (plots_width + LEGEND, HEIGHT)).into_drawing_area();
    page.fill(&WHITE)?;
    write(&page, &figure.title, 24, INK, (20, 14))?;
    write(&page, &figure.subtitle, 16, FAINT, (20, 42))?;
    let (plots, margin) = page.split_vertically(HEADING).1.split_horizontally(plots_width);
    for (panel, area) in figure.panels.iter().zip(plots.split_evenly((1, figure.panels.len()))) {
        // Panels that measure the same thing share a scale, so that they can be compared by eye.
        let alike = figure.panels.iter().filter(|other| other.y.label == panel.y.label);
        draw_panel(&page, &area, panel, panel.y.fit(alike.flat_map(heights)))?;
    }
    legend(&margin, figure)?;
    page.present()
}

fn heights(panel: &Panel) -> impl Iterator<Item = f64> {
    let points = panel.series.iter().flat_map(|series| series.points.iter().map(|point| point.1));
    let bands = panel.series.iter().flat_map(|series| series.band.iter().map(|band| band.2));
    // A limit's label needs room above it.
    points.chain(bands).chain(panel.limits.iter().map(|limit| limit.0 * 1.01))
}

fn draw_panel(page: &Area, area: &Area, panel: &Panel, y: Fitted) -> Drawn {
    let x = panel
        .x
        .fit(panel.series.iter().flat_map(|series| series.points.iter().map(|point| point.0)));
    write(area, &panel.title, 18, INK, (84, 6))?;
    let mut chart = ChartBuilder::on(area)
        .margin_top(if panel.title.is_empty() { 8 } else { 28 })
        .margin_left(8)
        .margin_right(16)
        .margin_bottom(8)
        .x_label_area_size(48)
        .y_label_area_size(if matches!(panel.y.scale, Scale::Named(_)) { 132 } else { 76 })
        .build_cartesian_2d(x.clone(), y.clone())?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(RGBColor(225, 225, 225))
        .label_style(("sans-serif", 15).into_font().color(&INK))
        .axis_desc_style(("sans-serif", 17).into_font().color(&INK))
        .x_label_formatter(&|value| x.label(*value))
        .y_label_formatter(&|value| y.label(*value))
        .x_desc(&panel.x.label)
        .y_desc(&panel.y.label)
        .draw()?;
    let pixel = |(across, up): (f64, f64)| chart.backend_coord(&(across, up.min(y.high)));

    for (height, label) in &panel.limits {
        let (left, right) = (pixel((x.low, *height)), pixel((x.high, *height)));
        for dash in (left.0..right.0).step_by(10) {
            page.draw(&PathElement::new([(dash, left.1), (dash + 6, left.1)], FAINT))?;
        }
        write(page, label, 15, FAINT, (left.0 + 4, left.1 - 15))?;
    }
    for series in panel.series.iter().filter(|series| !series.band.is_empty()) {
        let upper = series.band.iter().map(|band| pixel((band.0, band.2)));
        let lower = series.band.iter().rev().map(|band| pixel((band.0, band.1)));
        page.draw(&Polygon::new(
            upper.chain(lower).collect::<Vec<_>>(),
            colour(series.style).mix(0.2),
        ))?;
    }
    for series in &panel.series {
        let points: Vec<_> = series.points.iter().copied().map(pixel).collect();
        draw_series(page, series.style, series.drawing, &points, &points)?;
    }
    Ok(())
}

fn colour(style: usize) -> RGBColor {
    COLOURS[style % COLOURS.len()]
}

fn draw_series(
    area: &Area,
    style: usize,
    drawing: Drawing,
    line: &[Pixel],
    marks: &[Pixel],
) -> Drawn {
    let stroke = colour(style).stroke_width(2);
    if matches!(drawing, Drawing::MarkedLine | Drawing::Line) {
        area.draw(&PathElement::new(line, stroke))?;
    }
    // Past eight series the colours come round again, with other markers.
    let (corners, start) = MARKERS[(style + style / COLOURS.len()) % MARKERS.len()];
    let outline = |(x, y): Pixel, radius: f64| {
        let radius = if corners > 4 { radius * 0.75 } else { radius };
        let angles = (0..=corners)
            .map(|corner| (start + f64::from(corner) / f64::from(corners)) * std::f64::consts::TAU);
        let corner = |angle: f64| {
            (x + (radius * angle.cos()).round() as i32, y + (radius * angle.sin()).round() as i32)
        };
        angles.map(corner).collect::<Vec<_>>()
    };
    for &at in marks {
        match drawing {
            Drawing::Line => {}
            Drawing::MarkedLine => area.draw(&Polygon::new(outline(at, 4.5), colour(style)))?,
            Drawing::Markers => area.draw(&Polygon::new(outline(at, 7.0), colour(style)))?,
            Drawing::Reference(_) => area.draw(&PathElement::new(outline(at, 8.0), stroke))?,
            Drawing::Failures(_) => area.draw(&Cross::new(at, 6, stroke))?,
        }
    }
    Ok(())
}

fn legend(area: &Area, figure: &Figure) -> Drawn {
    const BLACK_ROUND: usize = 1;
    let mut entries = Vec::new();
    for series in figure
        .panels
        .iter()
        .flat_map(|panel| &panel.series)
        .filter(|series| !series.points.is_empty())
    {
        let entry = match series.drawing {
            Drawing::Reference(name) | Drawing::Failures(name) => {
                (true, name, BLACK_ROUND, series.drawing)
            }
            _ => (false, series.name.as_str(), series.style, series.drawing),
        };
        if !entries.contains(&entry) {
            entries.push(entry);
        }
    }
    entries.sort_by_key(|entry| entry.0);
    for (row, (_, name, style, drawing)) in (0..).zip(entries) {
        let y = 40 + 26 * row;
        draw_series(area, style, drawing, &[(4, y), (34, y)], &[(19, y)])?;
        write(area, name, 16, INK, (42, y - 6))?;
    }
    Ok(())
}
