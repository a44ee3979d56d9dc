//! A worker's loop: a job in, and a reply out.

use std::fs::File;
use std::io;
use std::time::Instant;

use stencilcheck_oracle::internal::case::Case;
use stencilcheck_plan::Halt;

use super::{Session, remote};
use crate::process::os::become_worker;
use crate::process::protocol::{Config, Job, Message, PARENT, Reply, send};
use crate::results::outcome::{Outcome, Status};

/// Serves jobs from standard input until it ends, and then destroys the context.
pub fn serve() -> io::Result<()> {
    let (parent, log) = become_worker()?;
    let _ = PARENT.set(parent);
    std::panic::set_hook(Box::new(|panic| send(&Message::Broken(panic.to_string()))));
    serve_jobs(&log).inspect_err(|error| send(&Message::Broken(format!("failed: {error}"))))
}

fn serve_jobs(log: &File) -> io::Result<()> {
    let mut lines = io::stdin().lines();
    let config: Config = serde_json::from_str(&lines.next().unwrap_or(Ok(String::new()))?)?;
    let opened = match (&config.page, &config.launcher) {
        (Some(page), _) => super::web::open(config.api, page).map_err(|cause| vec![cause]),
        (None, Some(command)) => remote::open(command, &config),
        (None, None) => super::native::open(&config),
    };
    let (executor, greeting) = match opened {
        Ok(opened) => opened,
        Err(tried) => {
            send(&Message::Started(Err(tried)));
            return Ok(());
        }
    };
    let mut session = Session::new(executor, greeting.implementation.clone(), &config);
    send(&Message::Started(Ok(greeting)));

    for line in lines {
        let started = Instant::now();
        let case = |json: &str| Case::from_json(json).map_err(io::Error::other);
        let job = serde_json::from_str(&line?)?;
        let is_last = matches!(job, Job::Last(_));
        let reply = match job {
            Job::Case(json) | Job::Last(json) => {
                session.run_case(&case(&json)?).map(Reply::Outcome)
            }
            Job::Sweep(state) => session.run_state(state).map(Reply::Outcome),
            Job::Prepare(json) => session.prepare(&case(&json)?).map(Reply::Prepared),
            Job::Observe(json) => session.record(&case(&json)?),
            Job::Devices if config.page.is_some() => Ok(Reply::Devices(Vec::new())),
            Job::Devices => Ok(Reply::Devices(match &config.launcher {
                Some(command) => remote::devices(command, &config.choice),
                None => stencilcheck_gl::devices(&config.choice),
            })),
        };
        let mut reply = reply.unwrap_or_else(|abort| {
            Reply::Outcome(match abort {
                Halt::Skip(reason) => Outcome::new(Status::Skip, reason),
                Halt::Unsupported => Outcome::new(
                    Status::Skip,
                    "needs a combination of attachments that the driver calls FRAMEBUFFER_UNSUPPORTED",
                ),
                Halt::Fail(cause) => Outcome::new(Status::Fail, cause),
                Halt::ContextLost => Outcome::new(Status::Crash, "the context was lost"),
            })
        });
        if let Reply::Outcome(outcome) = &mut reply {
            outcome.seconds = started.elapsed().as_secs_f64();
        }
        send(&Message::Done {
            reply,
            printed: log.metadata()?.len(),
        });
        if is_last {
            break;
        }
    }
    Ok(())
}
