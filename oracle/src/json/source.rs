//! The text of an input file, and errors that point into it.

use std::borrow::Cow;
use std::fmt;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Text in whatever encoding an editor saved it, with `\n` ending every line.
///
/// Only comments and descriptions hold anything but ASCII, so taking what is not UTF-8 for
/// Windows-1252 cannot change a result.
pub fn decode(bytes: &[u8]) -> String {
    let utf32 = |body: &[u8], unit: fn([u8; 4]) -> u32| -> Cow<str> {
        let units = body.as_chunks::<4>().0.iter();
        units
            .map(|&bytes| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect()
    };
    let text = match (bytes, Encoding::for_bom(bytes)) {
        ([0xFF, 0xFE, 0, 0, body @ ..], _) => utf32(body, u32::from_le_bytes),
        ([0, 0, 0xFE, 0xFF, body @ ..], _) => utf32(body, u32::from_be_bytes),
        (_, Some((encoding, _))) => encoding.decode(bytes).0,
        ([1..=127, 0, ..], _) => UTF_16LE.decode(bytes).0,
        ([0, 1..=127, ..], _) => UTF_16BE.decode(bytes).0,
        _ => str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode(bytes).0, Cow::from),
    };
    // A second mark comes from concatenation, and a trailing Ctrl-Z from DOS tools.
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\u{1a}', '\0']);
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// `text` on one line, with nothing that a terminal would act on.
pub fn printable(text: &str) -> String {
    let acts = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    text.chars()
        .map(|c| {
            if acts(c) {
                c.escape_default().to_string()
            } else {
                c.to_string()
            }
        })
        .collect()
}

/// The candidates that `word` could be a slip for, likeliest first.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let word: String = word.to_lowercase().chars().take(200).collect();
    let likeness = |name: &str| strsim::normalized_damerau_levenshtein(&word, &name.to_lowercase());
    let mut scored: Vec<_> = candidates
        .into_iter()
        .map(|name| (likeness(name), name))
        .collect();
    scored.retain(|(score, _)| *score >= 0.45);
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    scored.into_iter().map(|(_, name)| name).collect()
}

/// A mistake in a file, before the file is known.
#[derive(Debug)]
pub struct Problem {
    /// Byte offset into the decoded text.
    pub offset: usize,
    pub cause: String,
}

/// Why a case file was refused. It displays as the file, line, column, cause and a snippet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    path: String,
    line: usize,
    column: usize,
    cause: String,
    snippet: String,
    caret: usize,
}

impl Error {
    pub(crate) fn new(path: &str, text: &str, problem: Problem) -> Error {
        const CONTEXT: usize = 60;
        let (before, after) = text.split_at_checked(problem.offset).unwrap_or((text, ""));
        let start_of_line = before.rsplit('\n').next().unwrap_or_default();
        let column = start_of_line.chars().count() + 1;
        let shown = |part: String| printable(&part.replace('\t', " "));
        let left = shown(
            start_of_line
                .chars()
                .skip(column.saturating_sub(CONTEXT))
                .collect(),
        );
        let right = shown(
            after
                .chars()
                .take_while(|&c| c != '\n')
                .take(CONTEXT)
                .collect(),
        );
        Error {
            path: printable(path),
            line: before.matches('\n').count() + 1,
            column,
            cause: printable(&problem.cause.chars().take(1000).collect::<String>()),
            caret: left.chars().count(),
            snippet: left + &right,
        }
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Error {
            path,
            line,
            column,
            cause,
            snippet,
            caret,
        } = self;
        write!(f, "{path}:{line}:{column}: {cause}")?;
        if snippet.trim().is_empty() {
            return Ok(());
        }
        write!(f, "\n{line:>5} | {snippet}\n      | {:caret$}^", "")
    }
}

impl std::error::Error for Error {}
