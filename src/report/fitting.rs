//! Fits a table into a window: long cells take several lines, and if that is not enough, the columns go on below.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

const GAP: usize = 2;
/// A column is not wrapped to less, because a set with one fact to a line is hard to read.
const NARROWEST: usize = 9;

/// Gives tables of single lines that are at most `width` wide, unless one word is wider. Each has the first column.
pub(super) fn fit(rows: &[Vec<String>], width: usize) -> Vec<Vec<Vec<String>>> {
    let columns = 0..rows[0].len();
    let cells = |column: usize| rows.iter().map(move |row| row[column].as_str());
    let natural = columns
        .clone()
        .map(|it| cells(it).map(|cell| cell.width()).max().unwrap_or(0))
        .collect_vec();
    let least = |column: usize| {
        let longest_word = cells(column)
            .flat_map(words)
            .map(|word| word.trim_end().width())
            .max()
            .unwrap_or(0);
        natural[column].min(longest_word.max(NARROWEST))
    };
    let least = columns.clone().map(least).collect_vec();
    let total = |band: &[usize], widths: &[usize]| band.iter().map(|&it| widths[it] + GAP).sum::<usize>() - GAP;

    let mut bands = vec![vec![0]];
    for column in columns.skip(1) {
        match bands.last_mut() {
            Some(band) if band.len() == 1 || total(band, &least) + GAP + least[column] <= width => band.push(column),
            _ => bands.push(vec![0, column]),
        }
    }
    let mut tables = Vec::new();
    for band in bands {
        let mut widths = natural.iter().map(|&natural| natural.min(width)).collect_vec();
        while total(&band, &widths) > width
            && let Some(&widest) = band
                .iter()
                .filter(|&&it| widths[it] > least[it])
                .max_by_key(|&&it| widths[it])
        {
            widths[widest] -= 1;
        }
        tables.push(rows.iter().flat_map(|row| lines_of(row, &band, &widths)).collect());
    }
    tables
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
