//! Figures as SVG, for `cargo bench`, `vm sweep` and `vm compare` alike.
//!
//! Each has its own white ground, so it reads on a dark page, and its legend beside the plot.
//! A series has a marker as well as a colour, and the colours are Okabe and Ito's, chosen for the
//! colour-blind, with a wine red in place of their yellow.

mod axis;
mod draw;

pub use axis::{Axis, Scale, Unit};

pub struct Figure {
    pub title: String,
    pub subtitle: String,
    /// Side by side, under one legend.
    pub panels: Vec<Panel>,
}

pub struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// Labelled horizontal lines.
    pub limits: Vec<(f64, String)>,
}

#[derive(Clone, Default)]
pub struct Series {
    pub name: String,
    /// Picks the colour and the marker.
    pub style: usize,
    pub drawing: Drawing,
    pub points: Vec<(f64, f64)>,
    /// `(x, low, high)`
    pub band: Vec<(f64, f64, f64)>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Drawing {
    #[default]
    MarkedLine,
    Line,
    Markers,
    /// Large hollow markers, under this name in the legend.
    Reference(&'static str),
    /// Crosses, under this name in the legend. A point at infinity goes on the top edge.
    Failures(&'static str),
}

impl Series {
    pub fn new(name: &str, style: usize, points: impl IntoIterator<Item = (f64, f64)>) -> Series {
        Series {
            name: name.into(),
            style,
            points: points.into_iter().collect(),
            ..Series::default()
        }
    }

    pub fn drawn_as(self, drawing: Drawing) -> Series {
        Series { drawing, ..self }
    }
}

impl Panel {
    pub fn new(title: &str, x: Axis, y: Axis, series: Vec<Series>) -> Panel {
        Panel { title: title.into(), x, y, series, limits: Vec::new() }
    }

    /// Draws a stack limit, unless it is "unlimited".
    pub fn with_stack_limit(mut self, bytes: u64) -> Panel {
        if bytes != u64::MAX && bytes > 0 {
            self.limits
                .push((bytes as f64, format!("stack limit, {}", crate::units::bytes(bytes))));
        }
        self
    }
}

impl Figure {
    pub fn new(title: &str, subtitle: &str, panels: Vec<Panel>) -> Figure {
        Figure { title: title.into(), subtitle: subtitle.into(), panels }
    }

    pub fn svg(&self) -> String {
        let mut svg = String::new();
        draw::figure(self, &mut svg).expect("drawing into a string cannot fail");
        svg
    }
}
