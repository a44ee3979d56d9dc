//! The ways to get a display that need no display server.

use std::path::Path;
use std::ptr::null_mut;
use std::rc::Rc;

use khronos_egl as egl;

use super::devices::Device;
use super::display::Display;
use super::functions::{Egl, Handle};
use super::gbm::Gbm;
use crate::context::Profile;
use crate::context::backend::Backend;

const PLATFORM_DEVICE: u32 = 0x313F;
const PLATFORM_ANGLE: u32 = 0x3202;
const PLATFORM_GBM: u32 = 0x31D7;
const PLATFORM_SURFACELESS: u32 = 0x31DD;
const ANGLE_ON_SWIFTSHADER: [i32; 4] = [
    0x3203, // EGL_PLATFORM_ANGLE_TYPE_ANGLE
    0x3450, // EGL_PLATFORM_ANGLE_TYPE_VULKAN_ANGLE
    0x3209, // EGL_PLATFORM_ANGLE_DEVICE_TYPE_ANGLE
    0x3487, // EGL_PLATFORM_ANGLE_DEVICE_TYPE_SWIFTSHADER_ANGLE
];

#[derive(Clone, Copy)]
pub enum Source<'a> {
    Device(&'a Device),
    Surfaceless,
    /// On this DRM node.
    Gbm(&'a Path),
    Default,
    /// ANGLE on the SwiftShader that ships beside it, as `ANGLE_DEFAULT_PLATFORM=swiftshader` selects.
    AngleSwiftShader,
}

impl Source<'_> {
    pub fn open(self, egl: &Rc<Egl>, profile: Profile) -> Result<Box<dyn Backend>, String> {
        let require = |extension| match egl.offers(extension) {
            true => Ok(()),
            false => Err(format!("needs {extension}")),
        };
        let mut gbm = None;
        // SAFETY: each native display is what its platform takes, and lasts as long as the process.
        let display = unsafe {
            match self {
                Source::Device(device) => platform_display(egl, PLATFORM_DEVICE, device.raw, &[]),
                Source::Surfaceless => {
                    require("EGL_MESA_platform_surfaceless")?;
                    platform_display(egl, PLATFORM_SURFACELESS, null_mut(), &[])
                }
                Source::Gbm(node) => {
                    let has_platform =
                        egl.offers("EGL_KHR_platform_gbm") || egl.offers("EGL_MESA_platform_gbm");
                    // An EGL with no platforms is built for one window system, which may be GBM.
                    if !has_platform && egl.offers("EGL_EXT_platform_base") {
                        require("EGL_KHR_platform_gbm")?;
                    }
                    let device = gbm.insert(Gbm::open(node)?).device;
                    match has_platform {
                        true => platform_display(egl, PLATFORM_GBM, device, &[]),
                        false => egl.eglGetDisplay(device),
                    }
                }
                Source::Default => egl.eglGetDisplay(egl::DEFAULT_DISPLAY),
                Source::AngleSwiftShader => {
                    require("EGL_ANGLE_platform_angle_device_type_swiftshader")?;
                    platform_display(egl, PLATFORM_ANGLE, null_mut(), &ANGLE_ON_SWIFTSHADER)
                }
            }
        };
        if display.is_null() {
            return Err(egl.failure("there is no such display"));
        }
        // SAFETY: the display is this library's.
        let display = unsafe { Display::new(egl.clone(), display, gbm, profile) }?;
        Ok(Box::new(Rc::new(display)))
    }
}

/// # Safety
///
/// As for `eglGetPlatformDisplay`.
unsafe fn platform_display(egl: &Egl, platform: u32, native: Handle, pairs: &[i32]) -> Handle {
    let attributes = [pairs, &[egl::NONE]].concat();
    let wide = Vec::from_iter(attributes.iter().map(|&value| value as isize));
    // SAFETY: the caller's promise; both lists are terminated.
    unsafe {
        // The extension comes first, since only it can be asked for before there is a display.
        match egl.offers("EGL_EXT_platform_base") {
            true => Some(egl.eglGetPlatformDisplayEXT(platform, native, attributes.as_ptr())),
            false => None,
        }
        .filter(|display| !display.is_null())
        .unwrap_or_else(|| egl.eglGetPlatformDisplay(platform, native, wide.as_ptr()))
    }
}
