//! The manual's tables of measurements.

use crate::workshop::{Result, read, repository, write};

/// Markdown, which is printed as it grows.
pub struct Table(String);

impl Table {
    pub fn new(headings: &[&str]) -> Table {
        let mut table = Table(String::new());
        table.row(headings);
        table.row(&vec!["---"; headings.len()]);
        table
    }

    pub fn row(&mut self, cells: &[&str]) {
        let line = format!("| {} |\n", cells.join(" | "));
        print!("{line}");
        self.0 += &line;
    }

    /// Replaces what the page has between two lines `<!-- NAME -->`.
    pub fn write(&self, page: &str, name: &str) -> Result {
        let (path, mark) = (repository(page), format!("<!-- {name} -->\n"));
        let page = read(&path)?;
        let [before, _, after] = Vec::from_iter(page.split(&mark))[..] else {
            return Err(format!("{}: no table between two lines {mark}", path.display()).into());
        };
        write(&path, &format!("{before}{mark}\n{}\n{mark}{after}", self.0))
    }
}

/// Such as `3 of 4 (75.0%)`.
pub fn share(part: usize, whole: usize) -> String {
    let percent = 100.0 * part as f64 / whole as f64;
    format!("{part} of {whole} ({percent:.1}%)")
}
