//! Self-contained pages: the results of runs, and the oracle's answers step by step.
//!
//! Both are a list of entries. What an entry opens to is rendered here, but lies in the page as
//! inert text until it is opened, so that the browser lays out little however many there are.

mod cause;
mod failure;
mod picture;
mod results;
mod snapshot;

use serde::Serialize;

pub use results::{report_page, run_page};
pub use snapshot::snapshot_page;

/// A line of the list.
#[derive(Serialize)]
struct Entry {
    name: String,
    note: String,
    /// One for each run; empty where a run lacks the case.
    statuses: Vec<&'static str>,
    /// The causes and changes that it is listed under.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    groups: Vec<String>,
    /// Indices into [`List::details`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    details: Vec<usize>,
}

#[derive(Default)]
struct List {
    entries: Vec<Entry>,
    /// HTML from our templates, which have escaped all text and hold no script or comment.
    details: Vec<String>,
    detail_bytes: usize,
}

impl List {
    fn add_detail(&mut self, html: String) -> usize {
        self.detail_bytes += html.len();
        self.details.push(html);
        self.details.len() - 1
    }

    /// JSON that cannot end, or open a comment in, the script element that holds it.
    fn entries_json(&self) -> askama::Result<String> {
        let json = serde_json::to_string(&self.entries).map_err(askama::Error::custom)?;
        Ok(json.replace('<', "\\u003c"))
    }
}

/// The `explain` command with these arguments, less the pixel.
fn explain_command(arguments: &[String]) -> String {
    let words = Vec::from_iter(
        arguments
            .iter()
            .map(|word| crate::system::shell::quoted(word)),
    );
    format!("stencilcheck explain {}", words.join(" "))
}

/// For the templates, which escape markup but not control characters.
pub mod filters {
    use std::fmt::Display;

    use askama::{Result, Values, filter_fn};
    use stencilcheck_oracle::internal::file::printable;

    #[filter_fn]
    pub fn line(text: impl Display, _: &dyn Values) -> Result<String> {
        Ok(printable(&text.to_string()))
    }

    #[filter_fn]
    pub fn lines(text: impl Display, _: &dyn Values) -> Result<String> {
        let text = text.to_string().replace('\t', "    ");
        Ok(text.lines().map(printable).collect::<Vec<_>>().join("\n"))
    }

    /// A section of the specification, or the name of another document.
    #[filter_fn]
    pub fn section(text: impl Display, _: &dyn Values) -> Result<String> {
        Ok(printable(&crate::report::failure_text::section(
            &text.to_string(),
        )))
    }
}
