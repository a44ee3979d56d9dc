//! Ctrl-C and SIGTERM, which end a run in good order.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};

static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(|| {
    let (signal, is_stopping) = (
        Arc::new(AtomicUsize::new(0)),
        Arc::new(AtomicBool::new(false)),
    );
    // A second Ctrl-C does not wait for the reports. Job runners may repeat SIGTERM, so that one does.
    let _ =
        signal_hook::flag::register_conditional_shutdown(SIGINT, 128 + SIGINT, is_stopping.clone());
    let _ = signal_hook::flag::register(SIGINT, is_stopping);
    #[cfg(windows)]
    let _ = signal_hook::flag::register_usize(
        signal_hook::consts::SIGBREAK,
        signal.clone(),
        SIGINT as usize,
    );
    for number in [SIGINT, SIGTERM] {
        let _ = signal_hook::flag::register_usize(number, signal.clone(), number as usize);
    }
    signal
});

/// Ctrl-C or SIGTERM, once one has come. They are caught from the first call on.
pub fn caught() -> Option<i32> {
    Some(SIGNAL.load(Ordering::Relaxed) as i32).filter(|&signal| signal != 0)
}

pub fn signal_name(signal: i32) -> String {
    signal_hook::low_level::signal_name(signal)
        .map_or_else(|| format!("signal {signal}"), str::to_owned)
}
