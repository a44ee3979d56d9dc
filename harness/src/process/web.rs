//! The options that choose a browser, and the server for one that the user brings.

use std::path::PathBuf;
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use stencilcheck_oracle::internal::implementation::Api;
use stencilcheck_web::{Address, Browser, Server};

use crate::system::error::{Error, Result, check_signals};
use crate::system::locked;
use crate::system::terminal::remark;

const HEADING: &str = "WebGL";
/// A browser on a busy machine, with a new profile.
pub const LEAST_START_TIME: Duration = Duration::from_secs(60);

/// It outlives every worker, so that the address stays the same.
static SERVER: Mutex<Option<Server>> = Mutex::new(None);

#[derive(Clone, Debug, Default, clap::Args)]
pub struct WebArgs {
    /// The Chromium or Firefox to start, headless. The default is the first on PATH
    #[arg(long, value_name = "PATH", help_heading = HEADING)]
    browser: Option<PathBuf>,
    /// An argument for the browser, such as --use-angle=gl; repeat it for more
    #[arg(long, value_name = "ARG", allow_hyphen_values = true, help_heading = HEADING)]
    browser_arg: Vec<String>,
    /// Start no browser: print an address on this port of 127.0.0.1, and run in the browser that
    /// opens it. 0 is any free port
    #[arg(long, value_name = "PORT", conflicts_with_all = ["browser", "browser_arg"], help_heading = HEADING)]
    listen: Option<u16>,
}

/// Where a worker finds its page.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Page {
    In(Browser),
    At(Address),
}

impl WebArgs {
    /// Those that bear on this API.
    pub fn on(&self, api: Api) -> WebArgs {
        if api.is_web() {
            self.clone()
        } else {
            WebArgs::default()
        }
    }

    pub fn is_given(&self) -> bool {
        !self.words().is_empty()
    }

    /// Whether all workers have one browser between them.
    pub fn is_shared(&self) -> bool {
        self.listen.is_some()
    }

    /// The options that were given, and their values.
    pub(super) fn words(&self) -> Vec<(&'static str, Option<String>)> {
        let browser = self
            .browser
            .iter()
            .map(|path| ("--browser", path.display().to_string()));
        let arguments = self
            .browser_arg
            .iter()
            .map(|word| ("--browser-arg", word.clone()));
        let listen = self.listen.map(|port| ("--listen", port.to_string()));
        let words = browser.chain(arguments).chain(listen);
        words.map(|(flag, value)| (flag, Some(value))).collect()
    }

    /// For the next worker. With `--listen` it waits for a page: the first time, without a limit.
    pub(super) fn page(&self, timeout: Duration) -> Result<Page> {
        let Some(port) = self.listen else {
            return Ok(Page::In(Browser {
                program: self.browser.clone(),
                arguments: self.browser_arg.clone(),
            }));
        };
        let mut server = locked(&SERVER);
        let (started, is_first) = (Instant::now(), server.is_none());
        let server = match &*server {
            Some(server) => server,
            None => server.insert(Server::start(port).map_err(|error| {
                Error::NoDriver(format!("cannot listen on port {port}: {error}"))
            })?),
        };
        let url = server.address.url();
        let mut plea = Some(match is_first {
            true => (0, format!("open this address in a browser: {url}")),
            false => (
                5,
                format!("the page is gone or stuck; open it again: {url}"),
            ),
        });
        let patience = timeout.max(LEAST_START_TIME);
        while !server.has_page() {
            check_signals()?;
            if let Some((_, text)) =
                plea.take_if(|(after, _)| started.elapsed().as_secs() >= *after)
            {
                remark(&text);
            }
            if !is_first && started.elapsed() > patience {
                let seconds = patience.as_secs_f64();
                return Err(Error::NoDriver(format!(
                    "no browser came back within {seconds} s"
                )));
            }
            thread::sleep(Duration::from_millis(10));
        }
        Ok(Page::At(server.address.clone()))
    }
}
