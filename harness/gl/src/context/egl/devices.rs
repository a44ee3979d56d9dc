//! EGL's devices: listing them, and which to try first.

use khronos_egl as egl;

use super::functions::{Egl, Handle, listed};
use crate::context::Choice;
use crate::context::library::text;

const DRM_DEVICE_FILE: i32 = 0x3233;
const RENDERER: i32 = 0x335F;
const DRM_RENDER_NODE_FILE: i32 = 0x3377;

pub struct Device {
    pub raw: Handle,
    pub description: String,
    is_software: bool,
}

/// A description of each EGL device, in `--device` order. Empty if EGL cannot list any.
pub fn devices(choice: &Choice) -> Vec<String> {
    let egl = choice.may_use_egl().then(|| super::load(choice).ok());
    let found = egl.flatten().map(|egl| list(&egl)).unwrap_or_default();
    found.into_iter().map(|one| one.description).collect()
}

pub fn list(egl: &Egl) -> Vec<Device> {
    let can_list = egl.offers("EGL_EXT_device_base")
        || egl.offers("EGL_EXT_device_enumeration") && egl.offers("EGL_EXT_device_query");
    if !can_list {
        return Vec::new();
    }
    // SAFETY: the array has the room that is stated.
    let handles = listed(|to, room, count| unsafe { egl.eglQueryDevicesEXT(room, to, count) });
    let describe = |raw| {
        // SAFETY: EGL listed the device, and the function returns a string or null.
        let string = |name| unsafe { text(egl.eglQueryDeviceStringEXT(raw, name)) };
        let extensions = string(egl::EXTENSIONS).unwrap_or_default();
        let has = |extension| extensions.split(' ').any(|name| name == extension);
        let with = |extension, name| has(extension).then(|| string(name)).flatten();
        let is_software = has("EGL_MESA_device_software");
        let parts = [
            with("EGL_EXT_device_query_name", egl::VENDOR),
            with("EGL_EXT_device_query_name", RENDERER),
            with("EGL_EXT_device_drm_render_node", DRM_RENDER_NODE_FILE)
                .or_else(|| with("EGL_EXT_device_drm", DRM_DEVICE_FILE)),
            is_software.then(|| "software".to_owned()),
        ];
        let parts = Vec::from_iter(parts.into_iter().flatten());
        Device {
            raw,
            description: match parts.is_empty() {
                true => "unnamed".into(),
                false => parts.join(", "),
            },
            is_software,
        }
    };
    handles.into_iter().map(describe).collect()
}

/// Indices into `devices`, hardware first unless Mesa was told to render in software: it ignores
/// that request on a device that was picked explicitly.
pub fn by_preference(devices: &[Device]) -> Vec<usize> {
    let want_software = std::env::var("LIBGL_ALWAYS_SOFTWARE")
        .is_ok_and(|value| matches!(&*value.to_lowercase(), "1" | "true" | "y" | "yes"));
    let mut order: Vec<_> = (0..devices.len()).collect();
    order.sort_by_key(|&index| devices[index].is_software != want_software);
    order
}
