//! The faults that are turned on, and what they know of each context.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use crate::calls::{Call, Event};
use crate::driver::process::{quit, variable};
use crate::driver::real::CURRENT;
use crate::faults::catalogue;
use crate::faults::hooks::{Context, Fault, Hook};

pub static FAULTS: LazyLock<Vec<&Fault>> = LazyLock::new(|| {
    let Some(names) = variable("STENCILCHECK_FAULT") else {
        return Vec::new();
    };
    let mut faults = catalogue::select(&names.to_string_lossy()).unwrap_or_else(|name| {
        quit(format_args!(
            "no fault is named {name:?}; `stencilcheck-faults` lists them"
        ))
    });
    // A general hook may send a call twice, and a rewrite after it would then be made twice.
    faults.sort_by_key(|fault| (matches!(fault.hook, Hook::Call(_)), fault.name));
    faults.dedup_by_key(|fault| fault.name);
    faults
});

pub fn contexts() -> MutexGuard<'static, HashMap<usize, Context>> {
    static CONTEXTS: LazyLock<Mutex<HashMap<usize, Context>>> = LazyLock::new(Mutex::default);
    CONTEXTS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn with_context<T>(work: impl FnOnce(&mut Context) -> T) -> T {
    static HOOKS: LazyLock<Vec<Hook>> =
        LazyLock::new(|| FAULTS.iter().map(|fault| fault.hook).collect());
    let new = || Context::new(&HOOKS);
    work(contexts().entry(CURRENT.get()).or_insert_with(new))
}

pub fn dispatch(mut call: Call) -> Call {
    with_context(|gl| gl.dispatch(&mut call));
    call
}

/// Tells the current context's faults of something that EGL does. Mishaps count only GL's calls.
pub fn announce(event: Event) {
    if CURRENT.get() != 0 && FAULTS.iter().any(|it| !catalogue::is_mishap(it)) {
        dispatch(Call::Event(event, &|| {}));
    }
}
