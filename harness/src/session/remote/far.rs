//! The far side: it opens the driver and runs plans.

use std::io::{self, Write};
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::Duration;

use super::wire::{self, BUILD, HELLO, REQUEST, RESPONSE, Request, Response};
use crate::process::os;
use crate::session::native;

/// Longer than the near side waits for a normal end.
const TIME_TO_END: Duration = Duration::from_secs(60);

pub fn serve_far() -> io::Result<()> {
    let mut near = os::take_stdout()?;
    near.write_all(format!("{HELLO}{BUILD}\n").as_bytes())?;
    let for_panics = near.try_clone()?;
    std::panic::set_hook(Box::new(move |panic| {
        let _ = wire::write(
            &for_panics,
            RESPONSE,
            &Response::Panicked(panic.to_string()),
        );
    }));
    let (received, requests) = mpsc::channel();
    thread::Builder::new().spawn(move || listen(&received))?;

    let mut executor = None;
    for request in requests {
        let response = match (request, &mut executor) {
            (Request::End, _) => break,
            (Request::Devices(choice), _) => Response::Devices(stencilcheck_gl::devices(&choice)),
            (Request::Open(config), executor) => {
                Response::Opened(Box::new(native::open(&config).map(|(opened, greeting)| {
                    *executor = Some(opened);
                    greeting
                })))
            }
            (_, None) => return Err(io::Error::other("a plan came before the driver was open")),
            (Request::Execute(plan, passes), Some(executor)) => {
                Response::Answers(executor.execute_each(&plan, &passes))
            }
            (Request::Hold(plan), Some(executor)) => Response::Answers(vec![executor.hold(plan)]),
            (Request::Resume(ops), Some(executor)) => {
                Response::Answers(vec![executor.resume(&ops)])
            }
        };
        wire::write(&near, RESPONSE, &response)?;
    }
    drop(executor);
    wire::write(&near, RESPONSE, &Response::Ended)
}

/// No signal crosses a connection, so this ends the process when that is lost, even if the driver hangs.
fn listen(received: &Sender<Request<'static>>) {
    let mut input = io::stdin().lock();
    while let Some(request) = wire::read(&mut input, REQUEST, |_| ()) {
        let Ok(request) = request.inspect_err(|error| eprintln!("a request was garbled: {error}"))
        else {
            break;
        };
        let is_end = matches!(request, Request::End);
        let _ = received.send(request);
        if is_end {
            thread::sleep(TIME_TO_END);
            break;
        }
    }
    os::die()
}
