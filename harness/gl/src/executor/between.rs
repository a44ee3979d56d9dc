//! The operations that pass between contexts.

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::mem::transmute;

use glow::HasContext;
use stencilcheck_plan::{Between, Halt, gl, image_taker};

use super::functions::Functions;
use crate::context::Ensemble;

/// A plan's own contexts, and the fences in them.
pub struct Own {
    ensemble: Ensemble,
    fences: BTreeMap<usize, glow::NativeFence>,
}

pub fn refused(cause: String) -> Halt {
    Halt::Skip(format!("needs what EGL does not give here: {cause}"))
}

impl Own {
    pub fn new(ensemble: Ensemble) -> Own {
        Own {
            ensemble,
            fences: BTreeMap::new(),
        }
    }

    /// `names` has the driver's name for each object.
    pub fn run(&mut self, op: Between, names: &[u32], driver: &Functions) -> Result<(), Halt> {
        let ensemble = &mut self.ensemble;
        match op {
            Between::CreateContext { context, shares } => {
                ensemble.create_context(context, shares).map_err(refused)?
            }
            Between::MakeCurrent(context) => ensemble.make_current(context)?,
            Between::DestroyContext(context) => ensemble.destroy_context(context),
            Between::SwapBuffers => ensemble.swap_buffers().map_err(refused)?,
            Between::FenceSync(fence) => {
                let gl = driver.with(&["glFenceSync"])?;
                // SAFETY: a context is current.
                let made = unsafe { gl.fence_sync(gl::SYNC_GPU_COMMANDS_COMPLETE, 0)? };
                self.fences.insert(fence, made);
            }
            Between::WaitSync(fence) => {
                let gl = driver.with(&["glWaitSync"])?;
                // SAFETY: a context of the fence's share group is current.
                unsafe { gl.wait_sync(self.fences[&fence], 0, gl::TIMEOUT_IGNORED) }
            }
            Between::CreateImage {
                image,
                target,
                source,
                level,
            } => (ensemble.create_image(image, target, names[source.0], level)).map_err(refused)?,
            Between::DestroyImage(image) => ensemble.destroy_image(image),
            Between::TakeImage(target, image) => {
                type Function = unsafe extern "system" fn(u32, *mut c_void);
                let address = driver.address(image_taker(target))?;
                // SAFETY: a context is current, both functions have this signature, and the image lives.
                unsafe {
                    transmute::<*const c_void, Function>(address)(target, ensemble.image(image))
                };
                // `OES_EGL_image` lets a driver refuse any image, and EGL does not say which it must take.
                if let error @ 1.. = driver.first_error()? {
                    let error = gl::error_name(error);
                    return Err(Halt::Skip(format!(
                        "needs an EGL image of this format as storage, which raised {error}"
                    )));
                }
            }
        }
        Ok(())
    }
}
