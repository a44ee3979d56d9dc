//! The text of a bug report, in Markdown that reads well as plain text.
//!
//! Whatever a case or a driver wrote stands in an indented block, where nothing is markup.

use stencilcheck_oracle::internal::case::{Case, Step};
use stencilcheck_oracle::internal::file::printable;
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::implementation::Api;

use crate::report::failure_text::{events, grids, section};
use crate::results::outcome::{Difference, Outcome, Status};
use crate::results::{DriverId, Failure};

const MOST_EVENTS: usize = 8;
const MOST_PRINTED: usize = 20;

/// One run of a case.
pub struct Run<'a> {
    pub name: &'a str,
    pub case: &'a Case,
    /// The case that ran first in the same process.
    pub earlier: Option<&'a Case>,
    pub driver: &'a DriverId,
    pub outcome: &'a Outcome,
    pub failure: &'a Failure,
    /// The name of the C file that goes with the report.
    pub reproducer: Option<String>,
    pub binding: super::binding::Binding,
}

fn block(lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let line = |line: &str| format!("    {}", printable(line)).trim_end().to_owned() + "\n";
    lines
        .into_iter()
        .map(|one| line(one.as_ref()))
        .collect::<String>()
        + "\n"
}

/// Text that was made for a terminal, and is printable but for its colours.
fn uncoloured(text: &str) -> String {
    block(anstream::adapter::strip_str(text).to_string().lines())
}

impl Run<'_> {
    pub fn text(&self) -> String {
        let DriverId {
            vendor,
            renderer,
            version,
            api,
        } = self.driver;
        let mut text = format!("# {}\n\n", self.title());
        text += &block(
            [self.name, &self.case.description]
                .into_iter()
                .filter(|line| !line.is_empty()),
        );
        text += "## Driver\n\n";
        text += &block([
            format!("GL_VENDOR    {vendor}"),
            format!("GL_RENDERER  {renderer}"),
            format!("GL_VERSION   {version}"),
            format!("API          {api}"),
        ]);
        text += &self.calls();
        if self.outcome.status == Status::Pass {
            text += "## Result\n\nThe driver did all that the specification asks of these calls. There is no bug to report.\n\n";
        } else {
            text += &self.expected_and_actual();
            text += &self.specification();
        }
        text += "## To reproduce\n\n";
        let is_web = Api::named(api).is_some_and(Api::is_web);
        if let Some(file) = self.reproducer.as_ref().filter(|_| is_web) {
            text += "The attached page shows FAIL in a browser that has the bug, and PASS in one that conforms:\n\n";
            text += &block([file]);
        } else if let Some(file) = &self.reproducer {
            text += "The attached program exits with 1 on a driver that has the bug, and with 0 on one that conforms:\n\n";
            text += &block([self.binding.command(file)]);
        }
        text += &format!("With stencilcheck {}:\n\n", env!("CARGO_PKG_VERSION"));
        (text + &block([&self.failure.rerun])).trim_end().to_owned() + "\n"
    }

    fn title(&self) -> String {
        let call = |step: usize| {
            self.case
                .steps
                .get(step)
                .map_or("a call", Step::name)
                .replace("draw", "a draw")
        };
        match (self.outcome.status, self.outcome.differences.first()) {
            (Status::Pass, _) => "Not a bug: this driver does not fail the case".to_owned(),
            (Status::Crash, _) => "The driver crashes".to_owned(),
            (Status::Timeout, _) => "The driver hangs".to_owned(),
            (status, Some(first)) => {
                let symptom = match first {
                    Difference::Error { step, .. } => {
                        format!("Wrong GL error from {}", call(*step))
                    }
                    Difference::Answer { step, .. } => format!("Wrong answer from {}", call(*step)),
                    Difference::Fragments { .. } => {
                        "A line changes the wrong number of stencil values".to_owned()
                    }
                    Difference::Pixels(pixels) => {
                        let aspect = stencilcheck_oracle::internal::observation::PlaneId::new(
                            "main",
                            pixels.plane.aspect,
                        );
                        let after = self
                            .failure
                            .wrong_step()
                            .map(|step| format!(" after {}", call(step)));
                        format!("Wrong {aspect} values{}", after.unwrap_or_default())
                    }
                };
                symptom
                    + if status == Status::Warn {
                        " (only a warning: the driver does not fail the case)"
                    } else {
                        ""
                    }
            }
            (_, None) => "The driver fails before the result can be compared".to_owned(),
        }
    }

    fn calls(&self) -> String {
        let mut text = "## Calls\n\n".to_owned();
        if let Some(earlier) = self.earlier {
            text += "First, in the same process and on a framebuffer of their own:\n\n";
            text += &block(earlier.steps.iter().map(ToString::to_string));
        }
        text += "With GL's initial state, and the framebuffer `main` bound:\n\n";
        let json = self.case.to_json();
        text += &block(self.case.all_framebuffers().flat_map(|(name, spec)| {
            let written = if name == "main" {
                &json["framebuffer"]
            } else {
                &json["framebuffers"][name]
            };
            let start = |key: &str, default: &str| match written.get(key).map(ToString::to_string) {
                Some(rows) if rows.len() > 200 => format!("{key} starts as the case lists it"),
                Some(value) => format!("{key} starts as {value}"),
                None => format!("{key} starts as {default}"),
            };
            let ([width, height], samples) = (spec.size, spec.samples);
            let storage = gl::NAMES
                .iter()
                .find(|(_, value)| *value == spec.storage as u32 && *value != 0)
                .map_or("window", |(name, _)| name);
            let samples = if samples > 0 {
                format!(", {samples} samples")
            } else {
                String::new()
            };
            [
                Some(format!(
                    "{name}: {width}x{height} {} {storage}{samples}",
                    spec.format.name()
                )),
                spec.format
                    .has_stencil()
                    .then(|| format!("  {}", start("stencil", "0"))),
                spec.format
                    .has_depth()
                    .then(|| format!("  {}", start("depth", "1"))),
            ]
            .into_iter()
            .flatten()
        }));
        let step = |(index, step): (usize, &Step)| {
            let mark = if self.failure.wrong_step() == Some(index) {
                "   <-- the first wrong step"
            } else {
                ""
            };
            (!matches!(step, Step::Expect { .. }))
                .then(|| format!("{:>2}. {step}{mark}", index + 1))
        };
        if !self.case.steps.is_empty() {
            text += "The steps:\n\n";
            text += &block(self.case.steps.iter().enumerate().filter_map(step));
        }
        if self
            .case
            .steps
            .iter()
            .any(|step| matches!(step, Step::Draw { .. }))
        {
            text += "`draw` is one draw call. Unless it says otherwise, it covers the viewport counter-clockwise.\n\n";
        }
        text
    }

    fn expected_and_actual(&self) -> String {
        let mut text = "## Expected and actual\n\n".to_owned();
        if self.outcome.differences.is_empty() {
            text += &block([
                "expected: the calls complete".to_owned(),
                format!("actual:   {}", self.outcome.detail),
            ]);
        }
        for (index, difference) in self.outcome.differences.iter().enumerate() {
            text += &block([difference.summary(|step| self.failure.call(step))]);
            if let (0, Difference::Pixels(pixels)) = (index, difference) {
                text += &uncoloured(&grids(pixels));
            }
        }
        let printed: Vec<&str> = self.outcome.stderr.lines().collect();
        if !printed.is_empty() {
            text += "The driver printed:\n\n";
            text += &block(&printed[printed.len().saturating_sub(MOST_PRINTED)..]);
        }
        text
    }

    fn specification(&self) -> String {
        let failure = self.failure;
        let mut text = String::new();
        for rule in failure
            .rules
            .iter()
            .filter(|rule| !rule.statement.is_empty())
        {
            text += &block([format!("{}: {}", section(&rule.section), rule.statement)]);
        }
        let explanation = &failure.explanation;
        let wrong = explanation
            .iter()
            .position(|event| Some(event.step) == failure.wrong_step());
        let end = wrong.map_or(explanation.len(), |at| at + 1);
        if let (Some([x, y]), 1..) = (failure.explained_pixel, end) {
            text += &format!("What it asks for at pixel ({x}, {y}):\n\n");
            text += &uncoloured(&events(
                &explanation[end.saturating_sub(MOST_EVENTS)..end],
                &|step| failure.call(step),
                "",
            ));
        }
        if text.is_empty() {
            text = format!("{}\n\n", self.general_section());
        }
        format!(
            "## Specification\n\nSections are those of OpenGL 4.6 core, unless another document is named.\n\n{text}"
        )
    }

    /// For a failure of which neither a rule nor the oracle's reasoning speaks.
    fn general_section(&self) -> &'static str {
        let of_query = |step: usize| match self.case.steps.get(step).map_or("", Step::name) {
            "glCheckFramebufferStatus" => "§9.4.2 says when a framebuffer is complete.",
            "glGetFramebufferAttachmentParameteriv" => {
                "§9.2.3 says what is answered of an attachment."
            }
            "glEndQuery" => "§17.3.5 says which samples an occlusion query counts.",
            "glReadPixels" => "§18.2 says what glReadPixels returns.",
            "glGetTexImage" => "§8.11.4 says what glGetTexImage returns.",
            _ => "§22.1 says what a query returns, and §2.2.2 how it is converted.",
        };
        match self.outcome.differences.first() {
            Some(Difference::Answer { step, .. }) => of_query(*step),
            Some(Difference::Pixels(pixels)) if pixels.read_by_step => {
                of_query(pixels.after_steps.saturating_sub(1))
            }
            Some(Difference::Pixels(_)) => {
                "No step touches this pixel, so it keeps its starting value (§17.3, §17.4)."
            }
            Some(Difference::Fragments { .. }) => {
                "§14.5.1 bounds the number of a line's fragments."
            }
            Some(Difference::Error { .. }) | None => {
                "§2.3.1: a call does its work, or raises an error that its description lists."
            }
        }
    }
}
