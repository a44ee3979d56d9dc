//! Serves the page on loopback, to whoever knows the token, and takes its WebSockets.
//!
//! A worker with a browser of its own has a server of its own. Where the user brings the browser,
//! one server outlives the workers, and joins each of them to a socket of the page's.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tungstenite::handshake::derive_accept_key;

/// The script that the page and a reproducer share.
pub const RUNTIME: &str = include_str!("../page/runtime.js");
const FILES: [(&str, &str, &str); 3] = [
    ("", "text/html", include_str!("../page/index.html")),
    (
        "page.js",
        "text/javascript",
        include_str!("../page/page.js"),
    ),
    ("runtime.js", "text/javascript", RUNTIME),
];
const MOST_HEAD_BYTES: usize = 32 << 10;
/// How long a connection may be silent before it has said what it wants.
const PATIENCE: Duration = Duration::from_secs(30);
pub(crate) const POLL: Duration = Duration::from_millis(5);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Address {
    port: u16,
    token: String,
}

impl Address {
    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    /// For a worker: a WebSocket to the page, by way of this server.
    pub fn connect(&self) -> io::Result<TcpStream> {
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port))?;
        stream.set_nodelay(true)?;
        stream.write_all(format!("GET /{}/worker HTTP/1.1\r\n\r\n", self.token).as_bytes())?;
        Ok(stream)
    }
}

/// It serves until the process ends.
#[derive(Clone)]
pub struct Server {
    pub address: Address,
    /// The sockets that pages have opened, and no worker has yet.
    pages: Arc<Mutex<VecDeque<TcpStream>>>,
}

impl Server {
    /// Port 0 is any that is free.
    pub fn start(port: u16) -> io::Result<Server> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let mut secret = [0; 16];
        getrandom::fill(&mut secret).map_err(|error| io::Error::other(error.to_string()))?;
        let server = Server {
            address: Address {
                port: listener.local_addr()?.port(),
                token: format!("{:032x}", u128::from_le_bytes(secret)),
            },
            pages: Arc::default(),
        };
        let serving = server.clone();
        thread::Builder::new().spawn(move || {
            for stream in listener.incoming() {
                let Ok(stream) = stream else {
                    thread::sleep(POLL);
                    continue;
                };
                let server = serving.clone();
                let _ = thread::Builder::new().spawn(move || server.answer(stream));
            }
        })?;
        Ok(server)
    }

    pub fn has_page(&self) -> bool {
        !self.pages().is_empty()
    }

    pub(crate) fn take_page(&self) -> Option<TcpStream> {
        self.pages().pop_front()
    }

    /// A page speaks only when spoken to, so one with anything to read has left.
    fn pages(&self) -> MutexGuard<'_, VecDeque<TcpStream>> {
        let mut pages = self.pages.lock().unwrap_or_else(PoisonError::into_inner);
        pages.retain(|page| {
            let peeked = page
                .set_nonblocking(true)
                .and_then(|()| page.peek(&mut [0]));
            peeked.is_err_and(|error| error.kind() == io::ErrorKind::WouldBlock)
                && page.set_nonblocking(false).is_ok()
        });
        pages
    }

    fn answer(&self, mut stream: TcpStream) -> io::Result<()> {
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        let head = read_head(&mut stream)?;
        stream.set_read_timeout(None)?;
        let mut headers = [httparse::EMPTY_HEADER; 128];
        let mut request = httparse::Request::new(&mut headers);
        let is_get = request.parse(&head).is_ok() && request.method == Some("GET");
        let name = request
            .path
            .filter(|_| is_get)
            .and_then(|path| self.name_in(path));
        let key = (request.headers.iter())
            .find(|header| header.name.eq_ignore_ascii_case("Sec-WebSocket-Key"));
        let file = FILES.iter().find(|(known, ..)| Some(*known) == name);
        match (name, key, file) {
            (Some("socket"), Some(key), _) => {
                let accept = derive_accept_key(key.value);
                let head = format!(
                    "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\
                     Sec-WebSocket-Accept: {accept}\r\n\r\n"
                );
                stream.write_all(head.as_bytes())?;
                self.pages().push_back(stream);
                Ok(())
            }
            (Some("worker"), ..) => self.join(stream),
            (.., Some((_, kind, text))) => respond(stream, "200 OK", kind, text),
            _ => respond(stream, "404 Not Found", "text/plain", "Not found.\n"),
        }
    }

    /// What follows the token. How long the comparison takes tells nothing of it.
    fn name_in<'a>(&self, path: &'a str) -> Option<&'a str> {
        let path = path.split('?').next()?.strip_prefix('/')?;
        let (given, name) = path.split_once('/')?;
        let token = &self.address.token;
        let pairs = given.bytes().zip(token.bytes());
        let difference = pairs.fold(0, |difference, (one, other)| difference | (one ^ other));
        (given.len() == token.len() && difference == 0).then_some(name)
    }

    fn join(&self, worker: TcpStream) -> io::Result<()> {
        let page = loop {
            match self.take_page() {
                Some(page) => break page,
                None => thread::sleep(POLL),
            }
        };
        let carry = |mut from: TcpStream, mut to: TcpStream| {
            let _ = io::copy(&mut from, &mut to);
            let _ = (from.shutdown(Shutdown::Both), to.shutdown(Shutdown::Both));
        };
        let (from, to) = (page.try_clone()?, worker.try_clone()?);
        thread::Builder::new().spawn(move || carry(from, to))?;
        carry(worker, page);
        Ok(())
    }
}

/// A byte at a time, since what follows it is someone else's.
fn read_head(stream: &mut TcpStream) -> io::Result<Vec<u8>> {
    let (mut head, mut byte) = (Vec::new(), [0]);
    while !head.ends_with(b"\r\n\r\n") {
        if head.len() == MOST_HEAD_BYTES {
            return Err(io::ErrorKind::InvalidData.into());
        }
        stream.read_exact(&mut byte)?;
        head.extend(byte);
    }
    Ok(head)
}

fn respond(mut stream: TcpStream, status: &str, kind: &str, body: &str) -> io::Result<()> {
    let response = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {kind}; charset=utf-8\r\nContent-Length: {}\r\n\
         Cache-Control: no-store\r\nReferrer-Policy: no-referrer\r\nX-Content-Type-Options: nosniff\r\n\
         Connection: close\r\n\r\n{body}",
        body.len()
    );
    stream.write_all(response.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn send(server: &Server, request: &str) -> TcpStream {
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, server.address.port)).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        stream
    }

    fn status(server: &Server, line: &str) -> String {
        let request = format!("{line} HTTP/1.1\r\nSec-WebSocket-Key: a\r\n\r\n");
        let head = read_head(&mut send(server, &request)).unwrap();
        String::from_utf8_lossy(&head[9..12]).into_owned()
    }

    #[test]
    fn nothing_is_served_without_the_token() {
        let (server, other) = (Server::start(0).unwrap(), Server::start(0).unwrap());
        let token = &server.address.token;
        for wrong in ["", &token[..31], &format!("{token}0"), &other.address.token] {
            for name in ["", "page.js", "socket", "worker"] {
                assert_eq!(status(&server, &format!("GET /{wrong}/{name}")), "404");
            }
        }
        assert!(!server.has_page());
        assert_eq!(status(&server, &format!("POST /{token}/")), "404");
        assert_eq!(
            status(&server, &format!("GET /{token}/../Cargo.toml")),
            "404"
        );
        assert_eq!(status(&server, "nonsense"), "404");
        assert_eq!(status(&server, &format!("GET /{token}/?a=b")), "200");
        assert_eq!(status(&server, &format!("GET /{token}/socket")), "101");
    }

    #[test]
    fn a_worker_is_joined_to_a_page_and_sees_it_leave() {
        let server = Server::start(0).unwrap();
        let mut worker = server.address.connect().unwrap();
        worker.write_all(b"ask").unwrap();
        let token = &server.address.token;
        let request = format!("GET /{token}/socket HTTP/1.1\r\nSec-WebSocket-Key: a\r\n\r\n");
        let mut page = send(&server, &request);
        read_head(&mut page).unwrap();
        let mut asked = [0; 3];
        page.read_exact(&mut asked).unwrap();
        page.write_all(&asked.map(|byte| byte.to_ascii_uppercase()))
            .unwrap();
        drop(page);
        assert_eq!(io::read_to_string(worker).unwrap(), "ASK");
    }
}
