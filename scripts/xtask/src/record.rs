//! A tab-separated file in `golden/`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::workshop::{self, Result, read};

/// Rows, sorted by their first `KEY` columns.
pub struct Record<const KEY: usize> {
    path: PathBuf,
    rows: BTreeMap<Vec<String>, Vec<String>>,
}

impl<const KEY: usize> Record<KEY> {
    pub fn read(path: PathBuf) -> Result<Self> {
        let mut rows = BTreeMap::new();
        for (line, text) in (1..).zip(read(&path)?.lines()) {
            let cells: Vec<String> = text.split('\t').map(str::to_owned).collect();
            if cells.len() <= KEY {
                return Err(format!("{}:{line}: too few columns", path.display()).into());
            }
            rows.insert(cells[..KEY].to_vec(), cells);
        }
        Ok(Record { path, rows })
    }

    /// The row's last column.
    pub fn get(&self, key: [&str; KEY]) -> Option<&str> {
        Some(self.rows.get(&key.map(str::to_owned)[..])?.last()?)
    }

    pub fn set(&mut self, row: &[&str]) {
        let cells: Vec<String> = row.iter().map(|&cell| cell.to_owned()).collect();
        self.rows.insert(cells[..KEY].to_vec(), cells);
    }

    pub fn write(&self) -> Result {
        let text: String = self
            .rows
            .values()
            .map(|row| row.join("\t") + "\n")
            .collect();
        workshop::write(&self.path, &text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_replaces_that_of_its_key_and_a_short_one_is_refused() -> Result {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("rows.tsv");
        std::fs::write(&path, "b\tgl\t1\nc\tgl\t2\n")?;
        let mut record = Record::<2>::read(path.clone())?;
        assert_eq!(
            (record.get(["c", "gl"]), record.get(["c", "es"])),
            (Some("2"), None)
        );
        record.set(&["c", "gl", "3"]);
        record.set(&["a", "gl", "4"]);
        record.write()?;
        assert_eq!(read(&path)?, "a\tgl\t4\nb\tgl\t1\nc\tgl\t3\n");
        let error = Record::<3>::read(path).err().unwrap().to_string();
        assert!(error.ends_with("rows.tsv:1: too few columns"), "{error}");
        Ok(())
    }
}
