//! Opening WebGL in a browser, and learning what the oracle must know of it.

use std::io;
use std::process::Command;

use stencilcheck_oracle::internal::implementation::{Api, Implementation};
use stencilcheck_plan::Executor;
use stencilcheck_web::{Version, WebExecutor};

use crate::process::os::own_command;
use crate::process::protocol::{Greeting, PARENT};
use crate::process::web::Page;
use crate::results::DriverId;

pub fn open(api: Api, page: &Page) -> Result<(Box<dyn Executor>, Greeting), String> {
    let nominal = Implementation::nominal(api);
    let (version, extensions) = (Version::following(nominal.version), &nominal.extensions);
    let (executor, told) = match page {
        Page::In(browser) => {
            let keeper = keeper().map_err(|error| format!("cannot start a browser: {error}"))?;
            WebExecutor::start(browser, keeper, version, extensions)?
        }
        Page::At(address) => {
            let stream = address.connect();
            let stream = stream.map_err(|error| format!("cannot reach the page: {error}"))?;
            WebExecutor::open(stream, version, extensions, true)?
        }
    };
    let greeting = Greeting {
        id: DriverId {
            vendor: told.vendor,
            renderer: told.renderer,
            version: format!("{} in {}", told.version, told.browser),
            api: api.name().to_owned(),
        },
        platform: Default::default(),
        implementation: Implementation {
            extensions: told.extensions,
            max_size: told.max_size,
            max_point_size: told.max_point_size,
            query_counter_bits: 0,
            ..nominal
        },
    };
    Ok((Box::new(executor), greeting))
}

/// It holds the pipe to the parent open, which so learns when the browser is gone.
fn keeper() -> io::Result<Command> {
    let mut command = own_command()?;
    if let Some(parent) = PARENT.get() {
        command.stdout(parent.try_clone()?);
    }
    Ok(command)
}
