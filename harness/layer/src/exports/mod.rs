//! The EGL functions that the layer changes. `driver::real` exports the others as they are.

#![allow(unsafe_code, non_snake_case)]

mod choosing;
mod error;
mod lifecycle;

use std::ffi::{CStr, c_char};

use crate::driver::real::{Handle, real_address};
use crate::faults::wrappers;
use crate::variations::stages::{self, selected::SELECTION};

fn wrapper(name: &str) -> Option<Handle> {
    Some(match name {
        "eglBindAPI" => lifecycle::eglBindAPI as _,
        "eglChooseConfig" => choosing::eglChooseConfig as _,
        "eglCreateContext" => lifecycle::eglCreateContext as _,
        "eglCreatePbufferSurface" => lifecycle::eglCreatePbufferSurface as _,
        "eglDestroyContext" => lifecycle::eglDestroyContext as _,
        "eglGetConfigAttrib" => choosing::eglGetConfigAttrib as _,
        "eglGetConfigs" => choosing::eglGetConfigs as _,
        "eglGetDisplay" => lifecycle::eglGetDisplay as _,
        "eglGetError" => error::eglGetError as _,
        "eglGetProcAddress" => eglGetProcAddress as _,
        "eglInitialize" => lifecycle::eglInitialize as _,
        "eglMakeCurrent" => lifecycle::eglMakeCurrent as _,
        "eglQueryString" => lifecycle::eglQueryString as _,
        "eglSwapBuffers" => lifecycle::eglSwapBuffers as _,
        _ if SELECTION.is_some() => stages::wrapper(name)?,
        _ => wrappers::wrapper(name)?,
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eglGetProcAddress(name: *const c_char) -> Handle {
    if name.is_null() {
        return std::ptr::null_mut();
    }
    // SAFETY: EGL requires a terminated string.
    let name = unsafe { CStr::from_ptr(name) };
    let address = real_address(name);
    match name.to_str() {
        Ok(name) if !address.is_null() => wrapper(name).unwrap_or(address),
        _ => address,
    }
}
