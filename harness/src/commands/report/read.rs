//! Reading a results file, with errors that give the place.

use std::path::Path;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use stencilcheck_oracle::internal::decode;

use crate::error::{Error, Result};
use crate::files;
use crate::results::{RESULTS_VERSION, Results};

const FILE_BYTES: usize = 1 << 30;

pub fn read(path: &Path) -> Result<Results> {
    let refuse = |cause: String| Error::input(format!("{}:{cause}", path.display()));
    let text = match files::read(path, FILE_BYTES)? {
        bytes if bytes.len() <= FILE_BYTES => decode(&bytes),
        _ => {
            return Err(refuse(format!(
                " the file is larger than the limit of {} GiB",
                FILE_BYTES >> 30
            )));
        }
    };
    // The version goes first, since it accounts for whatever else is strange.
    serde_json::from_str::<Versioned>(&text)
        .and_then(|_| serde_json::from_str(&text))
        .map_err(|error| refuse(describe(&error, &text)))
}

#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Versioned {
    #[serde(rename = "version", deserialize_with = "known_version")]
    _version: (),
}

fn known_version<'de, D: Deserializer<'de>>(from: D) -> std::result::Result<(), D::Error> {
    match u64::deserialize(from)? {
        0 => Err(D::Error::custom("versions start at 1")),
        version if version > RESULTS_VERSION.into() => Err(D::Error::custom(format!(
            "they have version {version}, and this stencilcheck reads up to {RESULTS_VERSION}; upgrade it"
        ))),
        _ => Ok(()),
    }
}

/// The line, the column in characters, and the cause.
fn describe(error: &serde_json::Error, text: &str) -> String {
    let line = error.line().max(1);
    let characters = text
        .lines()
        .nth(line - 1)
        .unwrap_or_default()
        .char_indices();
    let column = characters
        .take_while(|&(at, _)| at < error.column())
        .count()
        .max(1);
    let message = error.to_string();
    let cause = message
        .rsplit_once(" at line ")
        .map_or(&*message, |(cause, _)| cause);
    let cause = cause.chars().take(300).collect::<String>();
    let cause = match error.classify() {
        _ if text.trim().is_empty() => "the file is empty".to_owned(),
        serde_json::error::Category::Eof => "the file is cut short".to_owned(),
        serde_json::error::Category::Syntax => format!("not valid JSON: {cause}"),
        _ => format!("not results that can be read: {cause}"),
    };
    format!("{line}:{column}: {cause}")
}
