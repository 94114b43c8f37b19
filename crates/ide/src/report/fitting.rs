//! Fits a table of text into a window of a given width.
//!
//! The columns are split into *bands* that fit side by side; the bands stand below one another, and each repeats the
//! first column. Within a band, the column that would grow by the fewest lines is narrowed by one, until the band fits.
//! Cells are then wrapped to the widths of their columns.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

const GAP: usize = 2;
/// Columns go on below unless each can have this width on average, because sets with one fact to a line are hard to read.
const NARROWEST: usize = 7;

struct ColumnWidths {
    longest_cell: usize,
    longest_word: usize,
    /// The widths of all its cells together.
    text: usize,
}

impl ColumnWidths {
    fn of(rows: &[Vec<String>], index: usize) -> Self {
        let cells = rows.iter().map(|row| row[index].as_str());
        let words = cells.clone().flat_map(words);
        Self {
            longest_cell: cells.clone().map(str::width).max().unwrap_or(0),
            longest_word: words.map(|word| word.trim_end().width()).max().unwrap_or(0),
            text: cells.map(str::width).sum(),
        }
    }

    /// About how many more lines its cells take if it gets one narrower.
    fn cost_of_narrowing(&self, width: usize) -> f64 {
        self.text as f64 / (width * width) as f64
    }
}

/// Gives tables of single lines that are at most `width` wide, unless one word is wider. Each has the first column.
pub(super) fn fit(rows: &[Vec<String>], width: usize) -> Vec<Vec<Vec<String>>> {
    let columns = (0..rows[0].len())
        .map(|index| ColumnWidths::of(rows, index))
        .collect_vec();
    let needed = columns
        .iter()
        .map(|it| it.longest_cell.min(it.longest_word.max(NARROWEST)))
        .collect_vec();
    let mut bands = vec![vec![0]];
    for index in 1..columns.len() {
        match bands.last_mut() {
            Some(band) if band.len() == 1 || total(band, &needed) + GAP + needed[index] <= width => band.push(index),
            _ => bands.push(vec![0, index]),
        }
    }
    let mut tables = Vec::new();
    for band in bands {
        let widths = share_out(width, &band, &columns);
        tables.push(rows.iter().flat_map(|row| lines_of(row, &band, &widths)).collect());
    }
    tables
}

/// The width of a band, with the gaps between its columns.
fn total(band: &[usize], widths: &[usize]) -> usize {
    band.iter().map(|&index| widths[index] + GAP).sum::<usize>() - GAP
}

/// The width of each column. One that is full in every row, such as a worklist, keeps more than one that is mostly
/// dots.
fn share_out(width: usize, band: &[usize], columns: &[ColumnWidths]) -> Vec<usize> {
    let mut widths = columns.iter().map(|it| it.longest_cell.min(width)).collect_vec();
    while total(band, &widths) > width {
        let cost = |index: usize| columns[index].cost_of_narrowing(widths[index]);
        let can_narrow = band
            .iter()
            .filter(|&&index| widths[index] > columns[index].longest_word);
        let Some(&cheapest) = can_narrow.min_by(|&&a, &&b| cost(a).total_cmp(&cost(b))) else {
            break;
        };
        widths[cheapest] -= 1;
    }
    widths
}

/// The pieces between which a line can break. The facts of a set stay whole.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(if text.starts_with('{') { ", " } else { " " })
}

fn lines_of(row: &[String], band: &[usize], widths: &[usize]) -> Vec<Vec<String>> {
    let cells = band
        .iter()
        .map(|&column| wrap(&row[column], widths[column]))
        .collect_vec();
    let height = cells.iter().map(Vec::len).max().unwrap_or(0);
    (0..height)
        .map(|line| {
            cells
                .iter()
                .map(|lines| lines.get(line).cloned().unwrap_or_default())
                .collect()
        })
        .collect()
}

fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in words(text) {
        match lines.last_mut() {
            Some(line) if line.is_empty() || line.width() + word.trim_end().width() <= width => line.push_str(word),
            _ => lines.push(word.to_owned()),
        }
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}
