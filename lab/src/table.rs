//! Rows of text, as CSV, in columns or as Markdown.

pub fn to_csv<Row: IntoIterator<Item = String>>(rows: impl IntoIterator<Item = Row>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        let cells = row.into_iter().map(never_a_formula);
        writer.write_record(cells).expect("rows are equally long, and a vector takes any write");
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into()
}

/// A spreadsheet computes a cell that starts like a formula, unless an apostrophe comes first.
fn never_a_formula(cell: String) -> String {
    let starts_like_one = cell.trim_start().starts_with(['=', '+', '-', '@']);
    if starts_like_one && !cell.parse().is_ok_and(f64::is_finite) {
        format!("'{cell}")
    } else {
        cell
    }
}

/// Each column as wide as its widest cell.
pub fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max()
    };
    let widths: Vec<_> = (0..).map_while(width).collect();
    rows.iter().map(|row| padded(row, &widths)).collect()
}

/// One line of a table with these columns.
pub fn padded(row: &[String], widths: &[usize]) -> String {
    let mut line = String::new();
    let mut padding = 0;
    for (cell, width) in row.iter().zip(widths) {
        // By hand, because a format's width ends at 65,535.
        line += &" ".repeat(padding);
        line += cell;
        padding = width.saturating_sub(cell.chars().count()) + 3;
    }
    line.trim_end().to_owned() + "\n"
}

pub fn markdown(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: String = rows.into_iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
    format!("| {} |\n|{}\n{rows}", header.join(" | "), " --- |".repeat(header.len()))
}
