//! Part of a plane, as the page's script draws it.

use stencilcheck_oracle::internal::case::MAIN;
use stencilcheck_oracle::internal::file::printable;
use stencilcheck_oracle::internal::observation::PlaneId;

use crate::results::outcome::PixelDifference;
use crate::results::planes::block_side;

/// Rows have spaces between values and `;` between them, and the top one is first.
pub struct Picture {
    pub plane: PlaneId,
    /// The coordinates of the top left value.
    pub corner: [i64; 2],
    pub shown: [usize; 2],
    pub size: [i32; 2],
    /// The pixel that is selected at first.
    pub focus: [i32; 2],
    pub expected: String,
    /// Empty for the oracle's answer alone.
    pub actual: String,
    /// `x` for a pixel that is wrong, or that the step changed, else `.`; with no spaces.
    pub marks: String,
    /// The digits of [`PixelDifference::overview`], if it has one.
    pub overview: String,
}

impl Picture {
    /// At most `side` by `side` pixels, around the first wrong one.
    ///
    /// The difference may come from a file, so its rows count and not the sizes that it states.
    pub fn of_difference(pixels: &PixelDifference, side: usize) -> Picture {
        let [left, bottom, _, height] = pixels.window.map(i64::from);
        let [x, y] = pixels.first.map(i64::from);
        let top = bottom + height - 1;
        let rows = pixels.wrong.len();
        let columns = pixels.wrong.first().map_or(0, String::len);
        let shown_columns = columns.min(side * side / rows.clamp(1, side));
        let shown_rows = rows.min(side * side / shown_columns.max(1));
        let start = |at: i64, shown: usize, all: usize| {
            (at - shown as i64 / 2).clamp(0, (all - shown) as i64) as usize
        };
        let first_column = start(x - left, shown_columns, columns);
        let first_row = start(top - y, shown_rows, rows);
        let crop = |rows: &[String], between: &str| {
            let row = |row: &String| {
                let cells = row.split(between).filter(|cell| !cell.is_empty());
                let cells: Vec<&str> = cells.skip(first_column).take(shown_columns).collect();
                printable(&cells.join(between)).replace(';', ",")
            };
            let rows = rows.iter().skip(first_row).take(shown_rows);
            rows.map(row).collect::<Vec<_>>().join(";")
        };
        let digits =
            |row: &String| String::from_iter(row.chars().filter(char::is_ascii_digit).take(64));
        Picture {
            plane: pixels.plane.clone(),
            corner: [left + first_column as i64, top - first_row as i64],
            shown: [shown_columns, shown_rows],
            size: pixels.size,
            focus: pixels.first,
            expected: crop(&pixels.expected, " "),
            actual: crop(&pixels.actual, " "),
            marks: crop(&pixels.wrong, ""),
            overview: Vec::from_iter(pixels.overview.iter().take(64).map(digits)).join(";"),
        }
    }

    pub fn block_side(&self) -> i32 {
        block_side(self.size)
    }

    /// How much is shown.
    pub fn caption(&self) -> String {
        let ([width, height], [columns, rows]) = (self.size, self.shown);
        let mut text = format!("{width}×{height}");
        if self.size.map(i64::from) != self.shown.map(|side| side as i64) {
            text += &format!(", cropped to {columns}×{rows}");
        }
        text
    }

    /// Adds to an `explain` command, if there is one, what tells it which image this is.
    pub fn explain(&self, command: &str) -> String {
        let plane = &self.plane;
        let mut command = command.to_owned();
        if command.is_empty() {
            return command;
        }
        if plane.framebuffer != MAIN {
            let name = crate::system::shell::quoted(&plane.framebuffer);
            command += &format!(" --framebuffer {name}");
        }
        let indices = [
            ("level", plane.level),
            ("layer", plane.layer),
            ("sample", plane.sample.unwrap_or(0)),
        ];
        for (option, index) in indices.iter().filter(|(_, index)| *index > 0) {
            command += &format!(" --{option} {index}");
        }
        command
    }
}
