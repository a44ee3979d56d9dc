//! What results record of the command that made them.

use std::fmt;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::results::DriverId;
use crate::results::selected::Selected;
use crate::system::shell::quoted;

/// For a file that has no such record, only `file` and `contexts` are known.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Invocation {
    /// Of stencilcheck.
    pub version: String,
    /// When it began, in UTC.
    pub date: String,
    pub command: String,
    /// Where `report` read it from.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub file: String,
    pub shard: Shard,
    pub selection: Selected,
    /// Those that it tried to open.
    pub apis: Vec<String>,
    /// Those that opened.
    pub contexts: Vec<DriverId>,
    /// How many results it set out to give. A run against the clock has no such number.
    pub planned: Option<usize>,
}

impl Invocation {
    /// Of this process.
    pub fn now() -> Invocation {
        let arguments = std::env::args_os().skip(1);
        let arguments = arguments.map(|word| quoted(&word.to_string_lossy()));
        let words: Vec<String> = ["stencilcheck".to_owned()]
            .into_iter()
            .chain(arguments)
            .collect();
        // A board with no clock may think that it is before 1970.
        let time = SystemTime::now().max(SystemTime::UNIX_EPOCH);
        Invocation {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            date: humantime::format_rfc3339_seconds(time).to_string(),
            command: words.join(" "),
            ..Invocation::default()
        }
    }

    pub fn is_recorded(&self) -> bool {
        !self.version.is_empty()
    }
}

/// Part `index` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

#[derive(Deserialize)]
struct Unchecked {
    index: usize,
    count: usize,
}

impl TryFrom<Unchecked> for Shard {
    type Error = &'static str;

    fn try_from(Unchecked { index, count }: Unchecked) -> Result<Shard, &'static str> {
        match (1..=count).contains(&index) {
            true => Ok(Shard { index, count }),
            false => Err("a shard is K/N with K from 1 to N"),
        }
    }
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, &'static str> {
        let number = |text: &str| text.trim().parse().ok();
        let parsed = text.split_once('/').and_then(|(index, count)| {
            let (index, count) = (number(index)?, number(count)?);
            Unchecked { index, count }.try_into().ok()
        });
        parsed.ok_or("expected K/N with K from 1 to N, such as 2/8")
    }
}

impl Default for Shard {
    fn default() -> Shard {
        Shard { index: 1, count: 1 }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, to: &mut fmt::Formatter) -> fmt::Result {
        write!(to, "{}/{}", self.index, self.count)
    }
}
