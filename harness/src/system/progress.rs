//! Progress on standard error: a bar on a terminal, and a line now and then in a log.

use std::io::IsTerminal;
use std::sync::{Mutex, Once};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::locked;
use crate::system::terminal::remark;

const LOG_INTERVAL: Duration = Duration::from_secs(5);
/// In cases.
const FAR_OFF: u64 = 500;

pub struct Progress {
    /// Hidden in a log, where it still keeps the count and the estimate.
    bar: ProgressBar,
    budget: Option<Duration>,
    last_line: Mutex<Instant>,
    announced: Once,
}

impl Progress {
    pub fn new(prefix: String, total: usize, budget: Option<Duration>) -> Progress {
        let target = if std::io::stderr().is_terminal() && total > 1 {
            ProgressDrawTarget::stderr_with_hz(8)
        } else {
            ProgressDrawTarget::hidden()
        };
        let template = if budget.is_some() {
            "{prefix} {pos} cases in {elapsed} {msg}"
        } else {
            "{prefix} [{bar:30}] {pos}/{len} ETA {eta} {msg}"
        };
        let style = ProgressStyle::with_template(template)
            .unwrap_or_else(|_| ProgressStyle::default_bar())
            .progress_chars("=> ");
        let bar = ProgressBar::with_draw_target(Some(total as u64), target)
            .with_style(style)
            .with_prefix(prefix);
        Progress {
            bar,
            budget,
            last_line: Mutex::new(Instant::now()),
            announced: Once::new(),
        }
    }

    pub fn advance(&self, message: &str) {
        let bar = &self.bar;
        bar.inc(1);
        if bar.message() != message {
            bar.set_message(message.to_owned());
        }
        let mut last_line = locked(&self.last_line);
        if bar.is_hidden() && last_line.elapsed() >= LOG_INTERVAL {
            *last_line = Instant::now();
            let (of, left) = match self.budget {
                Some(budget) => (String::new(), budget.saturating_sub(bar.elapsed())),
                None => (format!("/{}", bar.length().unwrap_or_default()), bar.eta()),
            };
            remark(&format!(
                "{}: {}{of} done, {message}, ETA {} s",
                bar.prefix(),
                bar.position(),
                left.as_secs()
            ));
        }
    }

    /// Tells of the first unexpected result at once, if the summary is still far off.
    pub fn announce(&self, name: &str, status: &str) {
        let bar = &self.bar;
        if bar.length().unwrap_or_default() > bar.position() + FAR_OFF {
            let api = bar.prefix();
            let line = format!("{api}: first unexpected result: {name} ({status})");
            self.announced.call_once(|| bar.suspend(|| remark(&line)));
        }
    }

    pub fn finish(&self) {
        self.bar.finish_and_clear();
    }
}
