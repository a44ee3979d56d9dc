//! The [`Executor`](stencilcheck_plan::Executor) on WebGL.
//!
//! | file | job |
//! |---|---|
//! | `command`, `methods` | a plan's operations as calls of JavaScript methods |
//! | `executor` | sends those to the page, and makes answers of what they returned |
//! | `socket`, `server` | the way to the page, on loopback |
//! | `browser`, `keeper` | starting a headless browser, and leaving nothing of it behind |
//! | `../page` | the page, which makes the calls and decides nothing |
//!
//! It serves the `stencilcheck` binary of exactly this version, and is no stable API.

#![forbid(unsafe_code)]

mod browser;
mod command;
mod executor;
mod keeper;
mod methods;
mod server;
mod socket;

pub use browser::Browser;
pub use command::{Argument, Command, Receiver, Translator, Version};
pub use executor::{Description, WebExecutor};
pub use keeper::{KEEPER_ARGUMENT, keep};
pub use server::{Address, RUNTIME, Server};
