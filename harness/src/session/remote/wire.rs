//! What the two sides of a launcher say to each other.
//!
//! A launcher may print what it likes among our output, and a terminal on the way echoes and adds
//! carriage returns. So a value goes as marked lines of Base64, each written at once and short enough
//! that a pipe keeps it whole. MessagePack keeps floats exact, and zlib has a checksum.

use std::borrow::Cow;
use std::io::{self, BufRead, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use miniz_oxide::{deflate, inflate};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use stencilcheck_gl::Choice;
use stencilcheck_plan::{Answers, Op, Pass, Plan};

use crate::process::protocol::{Config, Greeting};

/// The far side's first line, which no version may change: this, and then its [`BUILD`].
pub const HELLO: &str = "@stencilcheck-worker ";
/// Builds of one version differ, so it has a hash of the sources that the far side runs.
pub const BUILD: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("STENCILCHECK_SOURCES"));
pub const REQUEST: &str = "@stencilcheck>";
pub const RESPONSE: &str = "@stencilcheck<";
const LAST: char = '.';
const BYTES_PER_LINE: usize = 3000;

#[derive(Serialize, Deserialize)]
pub enum Request<'a> {
    Open(Cow<'a, Config>),
    Devices(Cow<'a, Choice>),
    Execute(Cow<'a, Plan>, Cow<'a, [Pass]>),
    Hold(Plan),
    Resume(Cow<'a, [Op]>),
    /// Without it, the end of the input means that the connection is lost.
    End,
}

#[derive(Serialize, Deserialize)]
pub enum Response {
    Opened(Box<Result<Greeting, Vec<String>>>),
    Devices(Vec<String>),
    Answers(Vec<Answers>),
    Panicked(String),
    /// The context is destroyed, and only exit handlers are left.
    Ended,
}

pub fn write(mut to: impl Write, mark: &str, value: &impl Serialize) -> io::Result<()> {
    let packed = rmp_serde::to_vec_named(value).map_err(io::Error::other)?;
    let bytes = deflate::compress_to_vec_zlib(&packed, 1);
    let mut chunks = bytes.chunks(BYTES_PER_LINE).peekable();
    while let Some(chunk) = chunks.next() {
        let mut line = mark.to_owned() + &BASE64_STANDARD.encode(chunk);
        line.extend(chunks.peek().is_none().then_some(LAST));
        to.write_all((line + "\n").as_bytes())?;
    }
    Ok(())
}

/// The next value with this mark; `None` once the input has ended. `other` gets all other text.
pub fn read<T: DeserializeOwned>(
    from: &mut impl BufRead,
    mark: &str,
    mut other: impl FnMut(&str),
) -> Option<io::Result<T>> {
    let mut encoded = String::new();
    loop {
        let line = line(from)?;
        let Some((before, rest)) = line.split_once(mark) else {
            other(&line);
            continue;
        };
        if !before.is_empty() {
            other(before);
        }
        encoded += rest;
        if let Some(whole) = encoded.strip_suffix(LAST) {
            return Some(decode(whole));
        }
    }
}

/// Without its ending.
pub fn line(from: &mut impl BufRead) -> Option<String> {
    let mut bytes = Vec::new();
    let mut bounded = io::Read::take(from, 1 << 20);
    (bounded.read_until(b'\n', &mut bytes).ok()? > 0)
        .then(|| (String::from_utf8_lossy(&bytes).trim_end_matches(['\r', '\n'])).to_owned())
}

fn decode<T: DeserializeOwned>(text: &str) -> io::Result<T> {
    let bytes = BASE64_STANDARD.decode(text).map_err(io::Error::other)?;
    let packed = inflate::decompress_to_vec_zlib(&bytes)
        .map_err(|error| io::Error::other(error.to_string()))?;
    rmp_serde::from_slice(&packed).map_err(io::Error::other)
}

#[cfg(test)]
mod tests {
    use super::*;

    type Value = (Vec<u32>, f32);

    fn sent() -> (Value, String) {
        let mut random = fastrand::Rng::with_seed(1);
        let value = ((0..4000).map(|_| random.u32(..)).collect(), f32::INFINITY);
        let mut bytes = Vec::new();
        write(&mut bytes, RESPONSE, &value).unwrap();
        (value, String::from_utf8(bytes).unwrap())
    }

    #[test]
    fn a_value_survives_noise_between_its_lines() {
        let (value, text) = sent();
        assert!(text.lines().count() > 3 && text.lines().all(|line| line.len() < 4095));
        let noisy = text.replace('\n', "\r\n[New Thread]\n(gdb) ");
        let mut noise = Vec::new();
        let keep = |line: &str| noise.push(line.to_owned());
        let read = read::<Value>(&mut noisy.as_bytes(), RESPONSE, keep);
        assert_eq!(read.unwrap().unwrap(), value);
        assert_eq!(noise[..2], ["[New Thread]", "(gdb) "]);
    }

    #[test]
    fn a_value_that_is_changed_or_cut_is_no_value() {
        let (_, text) = sent();
        let read = |text: &str| read::<Value>(&mut text.as_bytes(), RESPONSE, |_| ());
        for at in (500..text.len()).step_by(997) {
            let other = if &text[at..=at] == "A" { "B" } else { "A" };
            let changed = [&text[..at], other, &text[at + 1..]].concat();
            assert!(!matches!(read(&changed), Some(Ok(_))), "{at}");
            assert!(read(&text[..at]).is_none(), "{at}");
        }
    }
}
