//! Ctrl-C and SIGTERM, which end a run in good order.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::error::{Error, Result};

static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(|| {
    let (signal, is_stopping) = (
        Arc::new(AtomicUsize::new(0)),
        Arc::new(AtomicBool::new(false)),
    );
    // A second Ctrl-C does not wait for the reports. Job runners may repeat SIGTERM, so that one does.
    let _ =
        signal_hook::flag::register_conditional_shutdown(SIGINT, 128 + SIGINT, is_stopping.clone());
    let _ = signal_hook::flag::register(SIGINT, is_stopping);
    for number in [SIGINT, SIGTERM] {
        let _ = signal_hook::flag::register_usize(number, signal.clone(), number as usize);
    }
    signal
});

/// Fails once Ctrl-C or SIGTERM has come. They are caught from the first call on.
pub fn check_signals() -> Result {
    match SIGNAL.load(Ordering::Relaxed) {
        0 => Ok(()),
        signal => Err(Error::Interrupted(signal as i32)),
    }
}
