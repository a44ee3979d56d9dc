//! GBM, through which a board with no display server reaches its GPU.

use std::ffi::{CStr, c_int, c_void};
use std::fs::{self, File};
use std::mem::transmute;
use std::path::{Path, PathBuf};

use super::functions::Handle;
use crate::context::library::{load_first, symbol};

const BO_USE_RENDERING: u32 = 1 << 2;

type CreateDevice = unsafe extern "C" fn(c_int) -> Handle;
type CreateSurface = unsafe extern "C" fn(Handle, u32, u32, u32, u32) -> Handle;
type DestroySurface = unsafe extern "C" fn(Handle);

pub fn render_nodes() -> Vec<PathBuf> {
    let entries = fs::read_dir("/dev/dri").into_iter().flatten().flatten();
    let nodes = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with("renderD"));
    let mut nodes = Vec::from_iter(nodes.map(|entry| entry.path()));
    nodes.sort();
    nodes
}

/// A device that lasts as long as the process, as the EGL display on it does.
pub struct Gbm {
    pub device: Handle,
    create_surface: CreateSurface,
    destroy_surface: DestroySurface,
}

impl Gbm {
    pub fn open(node: &Path) -> Result<Gbm, String> {
        let file = File::options().read(true).write(true).open(node);
        let descriptor = keep_open(file.map_err(|error| format!("cannot open it: {error}"))?);
        let library = load_first(["libgbm.so.1", "libgbm.so"])?;
        let function = |name: &CStr| {
            symbol(library, name).ok_or_else(|| format!("libgbm has no {}", name.to_string_lossy()))
        };
        // SAFETY: these are the signatures in gbm.h, and the descriptor stays open.
        let gbm = unsafe {
            let create = transmute::<*const c_void, CreateDevice>(function(c"gbm_create_device")?);
            Gbm {
                device: create(descriptor),
                create_surface: transmute::<*const c_void, CreateSurface>(function(
                    c"gbm_surface_create",
                )?),
                destroy_surface: transmute::<*const c_void, DestroySurface>(function(
                    c"gbm_surface_destroy",
                )?),
            }
        };
        match gbm.device.is_null() {
            true => Err("GBM has no driver for it".into()),
            false => Ok(gbm),
        }
    }

    /// A window that is never shown. `format` is the config's native visual.
    pub fn window(&self, [width, height]: [i32; 2], format: i32) -> Option<Window> {
        let [width, height, format] = [width, height, format].map(i32::cast_unsigned);
        // SAFETY: the device is alive.
        let raw =
            unsafe { (self.create_surface)(self.device, width, height, format, BO_USE_RENDERING) };
        let destroy = self.destroy_surface;
        (!raw.is_null()).then(|| Window { raw, destroy })
    }
}

#[cfg(unix)]
fn keep_open(file: File) -> c_int {
    std::os::fd::IntoRawFd::into_raw_fd(file)
}

#[cfg(not(unix))]
fn keep_open(_: File) -> c_int {
    -1
}

pub struct Window {
    pub raw: Handle,
    destroy: DestroySurface,
}

impl Drop for Window {
    fn drop(&mut self) {
        // SAFETY: GBM made it, and nothing else destroys it.
        unsafe { (self.destroy)(self.raw) }
    }
}
