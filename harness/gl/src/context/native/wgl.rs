//! WGL, on a window that is never shown.

use std::num::NonZeroU32;
use std::ptr::{null, null_mut};

use glutin::config::{ConfigSurfaceTypes, GetGlConfig};
use glutin::context::PossiblyCurrentContext;
use glutin::display::{Display, DisplayApiPreference, GetDisplayExtensions};
use glutin::prelude::*;
use glutin::surface::{SurfaceAttributesBuilder, WindowSurface};
use raw_window_handle::{RawWindowHandle, Win32WindowHandle, WindowsDisplayHandle};
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CS_OWNDC, CreateWindowExW, DefWindowProcW, RegisterClassW, WNDCLASSW, WS_CLIPCHILDREN,
    WS_CLIPSIBLINGS, WS_POPUP,
};

use crate::context::{Platform, Profile};

pub const PLATFORM: Platform = Platform::Wgl;

pub struct Binding {
    pub display: Display,
    /// It fails the pixel ownership test everywhere, so no case draws to it.
    window: RawWindowHandle,
}

impl Binding {
    pub fn open(_: Profile) -> Result<Binding, String> {
        let window = hidden_window()
            .ok_or_else(|| format!("cannot make a window: {}", std::io::Error::last_os_error()))?;
        let preference = DisplayApiPreference::Wgl(Some(window));
        // SAFETY: the window is never destroyed.
        let display = unsafe { Display::new(WindowsDisplayHandle::new().into(), preference) };
        let display = display.map_err(|error| format!("cannot initialise WGL: {error}"))?;
        Ok(Binding { display, window })
    }

    pub fn window(&self) -> Option<RawWindowHandle> {
        Some(self.window)
    }

    pub fn surface_types(&self) -> Vec<ConfigSurfaceTypes> {
        let Display::Wgl(display) = &self.display;
        let window = ConfigSurfaceTypes::WINDOW;
        match display.extensions().contains("WGL_ARB_pbuffer") {
            true => vec![window | ConfigSurfaceTypes::PBUFFER, window],
            false => vec![window],
        }
    }

    pub fn bind_without_pbuffer(
        &self,
        context: &PossiblyCurrentContext,
    ) -> glutin::error::Result<()> {
        let side = NonZeroU32::MIN;
        let attributes =
            SurfaceAttributesBuilder::<WindowSurface>::new().build(self.window, side, side);
        // SAFETY: the window is never destroyed, and its class keeps the device context valid.
        let surface =
            unsafe { (self.display).create_window_surface(&context.config(), &attributes) };
        context.make_current(&surface?)
    }
}

/// It lasts as long as the process.
fn hidden_window() -> Option<RawWindowHandle> {
    let name = windows_sys::w!("stencilcheck");
    // SAFETY: the strings are static, and every other pointer may be null.
    let (instance, window) = unsafe {
        let instance = GetModuleHandleW(null());
        RegisterClassW(&WNDCLASSW {
            style: CS_OWNDC,
            lpfnWndProc: Some(DefWindowProcW),
            hInstance: instance,
            lpszClassName: name,
            ..WNDCLASSW::default()
        });
        let style = WS_POPUP | WS_CLIPSIBLINGS | WS_CLIPCHILDREN;
        let (none, no_data) = (null_mut(), null());
        let window = CreateWindowExW(
            0, name, name, style, 0, 0, 16, 16, none, none, instance, no_data,
        );
        (instance, window)
    };
    let mut handle = Win32WindowHandle::new((window as isize).try_into().ok()?);
    handle.hinstance = Some((instance as isize).try_into().ok()?);
    Some(handle.into())
}
