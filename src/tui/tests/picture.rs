//! A screen as an SVG picture, for the README.

use std::fmt::Write;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

const CELL: (usize, usize) = (9, 19);
const PADDING: usize = 12;

/// Fonts disagree on the glyphs of lines, so these are drawn: the character, a path in a cell, a weight.
const STROKES: &[(&str, &str, usize)] = &[
    ("─", "m0 9.5h9", 1),
    ("│", "m4.5 0v19", 1),
    ("━", "m0 9.5h9", 3),
    ("┃", "m4.5 2v15", 3),
    ("┬", "m0 9.5h9m-4.5 0v9.5", 1),
    ("┴", "m0 9.5h9m-4.5 0v-9.5", 1),
    ("├", "m4.5 0v19m0-9.5h4.5", 1),
    ("┤", "m4.5 0v19m0-9.5h-4.5", 1),
    ("┼", "m4.5 0v19m-4.5-9.5h9", 1),
    ("╭", "m9 9.5q-4.5 0-4.5 4.5v5", 1),
    ("╮", "m0 9.5q4.5 0 4.5 4.5v5", 1),
    ("╰", "m9 9.5q-4.5 0-4.5-4.5v-5", 1),
    ("╯", "m0 9.5q4.5 0 4.5-4.5v-5", 1),
];

fn inks(cell: &Cell) -> (Color, Color) {
    if cell.modifier.contains(Modifier::REVERSED) { (cell.bg, cell.fg) } else { (cell.fg, cell.bg) }
}

pub(super) fn svg(buffer: &Buffer) -> String {
    let columns = usize::from(buffer.area.width);
    let (width, height) =
        (columns * CELL.0 + 2 * PADDING, usize::from(buffer.area.height) * CELL.1 + 2 * PADDING);
    let page = buffer.content.last().unwrap().bg;
    let (mut behind, mut front) = (String::new(), String::new());
    for (row, cells) in buffer.content.chunks(columns).enumerate() {
        let (mut x, y) = (PADDING, PADDING + row * CELL.1);
        for run in cells.chunk_by(|a, b| a.style() == b.style()) {
            let (paper, length) = (inks(&run[0]).1, run.len() * CELL.0);
            if paper != page {
                writeln!(
                    behind,
                    r#"<rect x="{x}" y="{y}" width="{length}" height="{}" fill="{paper}"/>"#,
                    CELL.1
                )
                .unwrap();
            }
            draw_run(run, x, y, &mut front);
            x += length;
        }
    }
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" font-size="15" font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace">
<rect width="{width}" height="{height}" rx="8" fill="{page}"/>
<g shape-rendering="crispEdges">
{behind}</g>
{front}</svg>
"#
    )
}

fn draw_run(run: &[Cell], left: usize, top: usize, out: &mut String) {
    let (mut places, mut text, mut paths) = (Vec::new(), String::new(), [String::new(), String::new()]);
    for (cell, x) in run.iter().zip((left..).step_by(CELL.0)).filter(|(cell, _)| cell.symbol() != " ") {
        match STROKES.iter().find(|stroke| stroke.0 == cell.symbol()) {
            Some((_, path, weight)) => write!(paths[weight / 2], "M{x} {top}{path}").unwrap(),
            None => {
                places.push(x.to_string());
                text += &cell.symbol().replace('&', "&amp;").replace('<', "&lt;");
            }
        }
    }
    let ink = inks(&run[0]).0;
    for (path, weight) in paths.iter().zip([1, 3]).filter(|(path, _)| !path.is_empty()) {
        writeln!(out, r#"<path d="{path}" fill="none" stroke="{ink}" stroke-width="{weight}"/>"#).unwrap();
    }
    if !text.is_empty() {
        let faces =
            [(Modifier::BOLD, r#" font-weight="bold""#), (Modifier::ITALIC, r#" font-style="italic""#)];
        let face: String =
            faces.iter().filter(|face| run[0].modifier.contains(face.0)).map(|face| face.1).collect();
        writeln!(out, r#"<text x="{}" y="{}" fill="{ink}"{face}>{text}</text>"#, places.join(" "), top + 14)
            .unwrap();
    }
}
