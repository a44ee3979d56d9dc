//! GBM, through which a board with no display server reaches its GPU.

use std::ffi::{CStr, c_int, c_void};
use std::fs::{self, File};
use std::mem::transmute;
use std::path::{Path, PathBuf};

use libloading::Library;

use super::functions::Handle;
use crate::context::library::{load_first, symbol};

const BO_USE_RENDERING: u32 = 1 << 2;

type CreateDevice = unsafe extern "C" fn(c_int) -> Handle;
/// Of a buffer or a surface: the device, width, height, format and use.
type Create = unsafe extern "C" fn(Handle, u32, u32, u32, u32) -> Handle;
type Destroy = unsafe extern "C" fn(Handle);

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
    library: &'static Library,
}

impl Gbm {
    pub fn open(node: &Path) -> Result<Gbm, String> {
        let file = File::options().read(true).write(true).open(node);
        let descriptor = keep_open(file.map_err(|error| format!("cannot open it: {error}"))?);
        let library = load_first(["libgbm.so.1", "libgbm.so"])?;
        let create = symbol(library, c"gbm_create_device").ok_or("libgbm is incomplete")?;
        // SAFETY: this is its signature in gbm.h, and the descriptor stays open.
        let device = unsafe { transmute::<*const c_void, CreateDevice>(create)(descriptor) };
        match device.is_null() {
            true => Err("GBM has no driver for it".into()),
            false => Ok(Gbm { device, library }),
        }
    }

    /// A window that is never shown. `format` is the config's native visual.
    pub fn window(&self, size: [i32; 2], format: i32) -> Option<Object> {
        // A surface gets its buffers later, when a refusal would look like a fault of GL.
        self.create([c"gbm_bo_create", c"gbm_bo_destroy"], size, format)?;
        self.create(
            [c"gbm_surface_create", c"gbm_surface_destroy"],
            size,
            format,
        )
    }

    fn create(&self, functions: [&CStr; 2], size: [i32; 2], format: i32) -> Option<Object> {
        let [create, destroy] = functions.map(|name| symbol(self.library, name));
        let [width, height, format] = [size[0], size[1], format].map(i32::cast_unsigned);
        // SAFETY: these are the signatures in gbm.h, and the device is alive.
        unsafe {
            let create = transmute::<*const c_void, Create>(create?);
            let destroy = transmute::<*const c_void, Destroy>(destroy?);
            let raw = create(self.device, width, height, format, BO_USE_RENDERING);
            (!raw.is_null()).then(|| Object { raw, destroy })
        }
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

pub struct Object {
    pub raw: Handle,
    destroy: Destroy,
}

impl Drop for Object {
    fn drop(&mut self) {
        // SAFETY: GBM made it, and nothing else destroys it.
        unsafe { (self.destroy)(self.raw) }
    }
}
