//! Lays a figure out: its heading, its key, and a grid of panels.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::figure::{Drawing, Figure, Panel, Series};
use super::ink::{self, Area, Drawn, FAINT, Type, colour};
use super::panel::{self, Frame};

const WIDTH: u32 = 920;
const MARGIN: i32 = 16;
const TITLE: Type = Type { pixels: 20, is_bold: true, ..Type::PLAIN };
const SUBTITLE: Type = Type { colour: FAINT, ..Type::PLAIN };
const LINE_HEIGHT: i32 = 20;

impl Figure {
    pub fn svg(&self) -> String {
        let mut svg = String::new();
        self.draw(&mut svg).expect("drawing into a string cannot fail");
        svg
    }

    fn draw(&self, svg: &mut String) -> Drawn {
        let (subtitle, key) = (wrapped(&self.subtitle), self.key());
        let line = |number: usize| 48 + LINE_HEIGHT * number as i32;
        let heading = line(subtitle.len()) as u32 + if key.is_empty() { 0 } else { 24 };
        let rows = self.panels.len().div_ceil(self.columns);
        let lanes = self.panels.iter().map(panel::lanes_height).max().unwrap_or(0);
        let height = heading + rows as u32 * (self.panel_height + lanes);

        let page = SVGBackend::with_string(svg, (WIDTH, height)).into_drawing_area();
        page.fill(&WHITE)?;
        TITLE.write(&page, &self.title, HPos::Left, (MARGIN, 22))?;
        for (number, text) in subtitle.iter().enumerate() {
            SUBTITLE.write(&page, text, HPos::Left, (MARGIN, line(number)))?;
        }
        draw_key(&page, &key, line(subtitle.len()) + 6)?;
        let areas = page.split_vertically(heading).1.split_evenly((rows, self.columns));
        for (index, (panel, area)) in self.panels.iter().zip(areas).enumerate() {
            panel::draw(&page, &area, panel, self.frame(index))?;
        }
        page.present()
    }

    fn frame(&self, index: usize) -> Frame {
        let axis = &self.panels[index].y;
        let alike = || self.panels.iter().filter(|other| other.y.label == axis.label);
        let y =
            axis.fit(alike().flat_map(Panel::heights), panel::vertical_steps(self.panel_height));
        let starts_row = index.is_multiple_of(self.columns);
        let is_y_named = starts_row || self.panels[index - 1].y.label != axis.label;
        Frame { y, is_y_named, right_margin: alike().map(panel::right_margin).max().unwrap_or(0) }
    }

    /// The series that have no line to carry their name.
    fn key(&self) -> Vec<&Series> {
        let series = self.panels.iter().take(1).flat_map(|panel| &panel.series);
        series.filter(|own| own.drawing == Drawing::Markers && !own.points.is_empty()).collect()
    }
}

fn draw_key(page: &Area, key: &[&Series], height: i32) -> Drawn {
    let mut left = MARGIN;
    for series in key {
        let name = Type { colour: colour(series.style), ..Type::PLAIN };
        ink::marker(page, series.style, 7.0, (left + 7, height))?;
        name.write(page, &series.name, HPos::Left, (left + 20, height))?;
        left += name.width(&series.name) as i32 + 46;
    }
    Ok(())
}

fn wrapped(text: &str) -> Vec<String> {
    let room = WIDTH - 2 * MARGIN as u32;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if SUBTITLE.width(&format!("{line} {word}")) <= room => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}
