//! Ctrl-C and SIGTERM, which end a run in good order.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

const SIGINT: i32 = 2;

static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(|| {
    let signal = Arc::default();
    catch(&signal);
    signal
});

/// A second Ctrl-C does not wait for the reports. Job runners may repeat SIGTERM, so that one does.
#[cfg(unix)]
fn catch(signal: &Arc<AtomicUsize>) {
    use signal_hook::flag;

    let is_stopping = Arc::default();
    let _ = flag::register_conditional_shutdown(SIGINT, 128 + SIGINT, Arc::clone(&is_stopping));
    let _ = flag::register(SIGINT, is_stopping);
    for number in [SIGINT, signal_hook::consts::SIGTERM] {
        let _ = flag::register_usize(number, signal.clone(), number as usize);
    }
}

/// Ctrl-Break counts as Ctrl-C, and a second one does not wait for the reports.
#[cfg(windows)]
fn catch(signal: &Arc<AtomicUsize>) {
    let signal = signal.clone();
    let _ = ctrlc::set_handler(move || {
        if signal.swap(SIGINT as usize, Ordering::Relaxed) != 0 {
            std::process::exit(128 + SIGINT);
        }
    });
}

/// Ctrl-C or SIGTERM, once one has come. They are caught from the first call on.
pub fn caught() -> Option<i32> {
    Some(SIGNAL.load(Ordering::Relaxed) as i32).filter(|&signal| signal != 0)
}

#[cfg(unix)]
pub fn signal_name(signal: i32) -> String {
    signal_hook::low_level::signal_name(signal)
        .map_or_else(|| format!("signal {signal}"), str::to_owned)
}

#[cfg(windows)]
pub fn signal_name(_: i32) -> String {
    "Ctrl-C".to_owned()
}
