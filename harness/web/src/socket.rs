//! Requests to the page and its replies. Each is the length of some JSON, that, and the bytes of
//! the arrays that it refers to.

use std::net::TcpStream;

use serde::Deserialize;
use serde::ser::{Serialize, Serializer};
use serde_json::{Value, json};
use tungstenite::protocol::{Role, WebSocketConfig};
use tungstenite::{Message, WebSocket};

use crate::command::{Argument, Command, Receiver};

/// More than the planes of the largest case.
const MOST_BYTES: usize = 1 << 30;

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Reply {
    /// What the commands that were asked for it returned.
    pub results: Vec<Value>,
    pub lost: bool,
    /// The exception that ended the commands.
    pub thrown: Option<String>,
    #[serde(skip)]
    pub bytes: Vec<u8>,
}

/// Commands as `page.js` reads them.
#[derive(Default)]
pub struct Script {
    commands: Vec<(bool, &'static str, &'static str, Vec<Sent>)>,
    bytes: Vec<u8>,
}

enum Sent {
    Plain(Argument),
    /// A class, and a start and a length in the script's bytes.
    Array(&'static str, usize, usize),
}

impl Script {
    pub fn push(&mut self, command: Command, returns: bool) {
        let receiver = match command.receiver {
            Receiver::Context => "gl",
            Receiver::Run => "run",
            Receiver::Extension(name) => name,
        };
        let arguments = command
            .arguments
            .into_iter()
            .map(|argument| match argument {
                Argument::Array(class, bytes) => {
                    let start = self.bytes.len();
                    self.bytes.extend(&bytes);
                    Sent::Array(class, start, bytes.len())
                }
                plain => Sent::Plain(plain),
            });
        let arguments = arguments.collect();
        self.commands
            .push((returns, receiver, command.method, arguments));
    }
}

impl Serialize for Sent {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self {
            Sent::Plain(argument) => argument.serialize(to),
            Sent::Array(class, start, length) => {
                json!({ "class": class, "start": start, "length": length }).serialize(to)
            }
        }
    }
}

impl Serialize for Argument {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self {
            Argument::Null => to.serialize_none(),
            Argument::Bool(value) => value.serialize(to),
            Argument::Int(value) => value.serialize(to),
            // In full, so that rounding to a double and back cannot move it.
            Argument::Float(value) => f64::from(*value).serialize(to),
            Argument::Enumerant(value) | Argument::Bitfield(value) | Argument::Mask(value) => {
                value.serialize(to)
            }
            Argument::Text(text) => text.serialize(to),
            Argument::Object(name) => to.collect_map([("object", name.0)]),
            Argument::List(items) => items.serialize(to),
            Argument::Array(_, bytes) => bytes.serialize(to),
        }
    }
}

pub struct Socket(WebSocket<TcpStream>);

impl Socket {
    /// The handshake is over.
    pub fn new(stream: TcpStream) -> Socket {
        let config = WebSocketConfig::default()
            .max_message_size(Some(MOST_BYTES))
            .max_frame_size(Some(MOST_BYTES));
        Socket(WebSocket::from_raw_socket(
            stream,
            Role::Server,
            Some(config),
        ))
    }

    /// `None` if the page is gone, or is not ours.
    pub fn ask(&mut self, header: &impl Serialize, script: &Script) -> Option<Reply> {
        let text = serde_json::to_vec(&(header, &script.commands)).ok()?;
        let length = u32::try_from(text.len()).ok()?.to_le_bytes();
        let request = [&length[..], &text, &script.bytes].concat();
        self.0.send(Message::binary(request)).ok()?;
        let reply = loop {
            match self.0.read().ok()? {
                Message::Binary(reply) => break reply,
                Message::Ping(_) | Message::Pong(_) => {}
                _ => return None,
            }
        };
        let (length, rest) = reply.split_first_chunk()?;
        let (text, bytes) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        Some(Reply {
            bytes: bytes.to_vec(),
            ..serde_json::from_slice(text).ok()?
        })
    }
}
