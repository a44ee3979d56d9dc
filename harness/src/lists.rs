//! Baselines and case lists, in whatever form an editor or a spreadsheet saved them.

use stencilcheck_oracle::internal::{decode, nearest, printable};

pub const LIMIT_BYTES: usize = 64 << 20;

/// What a baseline expects of a case.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Expected {
    Fail,
    Crash,
    Timeout,
    /// Any result is fine.
    Flake,
    /// A row of deqp-runner's results that asks for nothing, such as `Pass`.
    Nothing,
}

const STATUSES: [(&str, Expected); 12] = [
    ("Fail", Expected::Fail),
    ("ExpectedFail", Expected::Fail),
    ("Crash", Expected::Crash),
    ("Timeout", Expected::Timeout),
    ("Flake", Expected::Flake),
    ("KnownFlake", Expected::Flake),
    ("Warn", Expected::Nothing),
    ("Pass", Expected::Nothing),
    ("Skip", Expected::Nothing),
    ("Missing", Expected::Nothing),
    ("UnexpectedPass", Expected::Nothing),
    ("UnexpectedImprovement", Expected::Nothing),
];

pub struct Row {
    /// From 1.
    pub line: usize,
    pub text: String,
    /// Trimmed, without quotes. None for a blank line, a comment or the header.
    pub fields: Vec<String>,
}

impl Row {
    /// An error that points at one of the row's fields.
    pub fn error(&self, path: &str, field: usize, cause: &str) -> String {
        let before = self
            .fields
            .get(field)
            .and_then(|field| self.text.find(field.as_str()))
            .map_or("", |at| &self.text[..at]);
        let snippet: String = self.text.chars().take(200).collect();
        let [place, snippet] = [
            format!(
                "{path}:{}:{}: {cause}",
                self.line,
                before.chars().count() + 1
            ),
            snippet,
        ]
        .map(|text| printable(&text));
        format!("{place}\n{:>5} | {snippet}", self.line)
    }
}

/// Every line of the file.
pub fn rows(bytes: &[u8]) -> Vec<Row> {
    let mut expects_header = true;
    let text = decode(bytes);
    let rows = text.lines().zip(1..).map(|(text, line)| {
        let mut fields = fields(text);
        let is_header = |first: &String| {
            ["name", "test", "case", "testname", "testcase", "casename"]
                .contains(&first.to_lowercase().replace([' ', '_'], "").as_str())
        };
        if !fields.is_empty() && std::mem::take(&mut expects_header) && is_header(&fields[0]) {
            fields.clear();
        }
        Row {
            line,
            text: text.to_owned(),
            fields,
        }
    });
    rows.collect()
}

/// Names hold none of the delimiters, so the first one on a line is that line's.
fn fields(line: &str) -> Vec<String> {
    let line = line.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    if line
        .to_lowercase()
        .trim_start_matches('"')
        .starts_with("sep=")
    {
        return Vec::new();
    }
    let delimiter = line
        .bytes()
        .find(|byte| b",;\t|".contains(byte))
        .unwrap_or(b',');
    let mut fields: Vec<String> = match line.contains('"') {
        true => {
            let mut reader = csv::ReaderBuilder::new()
                .has_headers(false)
                .delimiter(delimiter)
                .buffer_capacity(256)
                .from_reader(line.as_bytes());
            reader
                .records()
                .next()
                .and_then(Result::ok)
                .iter()
                .flatten()
                .map(str::to_owned)
                .collect()
        }
        false => line
            .split(char::from(delimiter))
            .map(str::to_owned)
            .collect(),
    };
    if let Some(comment) = fields
        .iter()
        .position(|field| field.contains('#') || field.starts_with("//"))
    {
        let kept = fields[comment]
            .split('#')
            .next()
            .filter(|kept| !kept.starts_with("//"))
            .unwrap_or_default()
            .to_owned();
        fields.splice(comment.., [kept]);
    }
    fields
        .iter()
        .map(|field| field.trim().trim_matches('"').trim().to_owned())
        .filter(|field| !field.is_empty())
        .collect()
}

/// A baseline's rows with what each expects, or every error in it.
pub fn baseline(path: &str, bytes: &[u8]) -> Result<Vec<(Row, Option<Expected>)>, Vec<String>> {
    let (mut entries, mut errors) = (Vec::new(), Vec::new());
    let mut seen = std::collections::HashMap::new();
    for row in rows(bytes) {
        let expected = match row.fields.as_slice() {
            [] => None,
            [_] => {
                errors.push(row.error(
                    path,
                    0,
                    "a baseline row is `name,Fail`, and this one has no status",
                ));
                None
            }
            [name, status, ..] => {
                let bare = status
                    .split('(')
                    .next()
                    .unwrap_or_default()
                    .replace(['-', '_', ' '], "");
                let expected = STATUSES
                    .iter()
                    .find(|(known, _)| known.eq_ignore_ascii_case(&bare))
                    .map(|&(_, expected)| expected);
                let (line, earlier) = *seen.entry(name.clone()).or_insert((row.line, expected));
                if expected.is_none() {
                    let near = nearest(status, STATUSES.map(|(known, _)| known))
                        .first()
                        .map(|near| format!("did you mean `{near}`?"));
                    let hint =
                        near.unwrap_or_else(|| "expected Fail, Crash, Timeout or Flake".to_owned());
                    errors.push(row.error(path, 1, &format!("unknown status `{status}`; {hint}")));
                } else if earlier != expected {
                    errors.push(row.error(
                        path,
                        0,
                        &format!("`{name}` has another status on line {line}"),
                    ));
                }
                expected
            }
        };
        entries.push((row, expected));
        if errors.len() == 20 {
            break;
        }
    }
    if errors.is_empty() {
        Ok(entries)
    } else {
        Err(errors)
    }
}
