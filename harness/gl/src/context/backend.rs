//! What each window-system binding provides, and the pbuffer handling that they share.

use std::ffi::{CStr, c_void};

use stencilcheck_plan::ContextFlag;

use super::config::Buffers;
use super::{Ensemble, Version};

/// Size of the pbuffer that only serves to make a context current.
pub const IDLE_SIZE: [i32; 2] = [16, 16];

/// An initialised display with a chosen config and profile.
pub trait Backend {
    fn buffers(&self) -> Buffers;
    fn proc_address(&self, name: &CStr) -> *const c_void;
    /// Whether `proc_address` is promised to work for core functions as well as extensions.
    fn finds_core_functions(&self) -> bool;
    fn create_context(&self, version: Version) -> Result<Box<dyn MakeCurrent>, String>;
    fn ensemble(&self, _: Version, _: &[ContextFlag], _: [i32; 2]) -> Result<Ensemble, String> {
        Err("this platform is not EGL".into())
    }
}

/// A binding's context. Dropping it releases it, if it is current, and destroys it.
pub trait NativeContext {
    type Pbuffer;
    /// Both dimensions are positive.
    fn create_pbuffer(&self, size: [i32; 2]) -> Result<Self::Pbuffer, String>;
    fn bind(&self, pbuffer: Option<&Self::Pbuffer>) -> Result<(), String>;
}

/// [`Surfaces`] without its type parameter.
pub trait MakeCurrent {
    fn without_window(&mut self) -> Result<(), String>;
    fn with_window(&mut self, size: [i32; 2]) -> Result<(), String>;
}

/// A context with the pbuffers that it draws to.
pub struct Surfaces<C: NativeContext> {
    // First, so that it is released before its pbuffers are destroyed.
    context: C,
    idle: Result<C::Pbuffer, String>,
    window: Option<C::Pbuffer>,
}

impl<C: NativeContext + 'static> Surfaces<C> {
    pub fn boxed(context: C, buffers: Buffers) -> Box<dyn MakeCurrent> {
        let idle = if buffers.pbuffer {
            context.create_pbuffer(IDLE_SIZE)
        } else {
            Err("the driver has no pbuffers".into())
        };
        Box::new(Self {
            context,
            idle,
            window: None,
        })
    }
}

impl<C: NativeContext> MakeCurrent for Surfaces<C> {
    fn without_window(&mut self) -> Result<(), String> {
        self.context.bind(self.idle.as_ref().ok())?;
        self.window = None;
        Ok(())
    }

    fn with_window(&mut self, size: [i32; 2]) -> Result<(), String> {
        // A context that starts surfaceless keeps NONE as its draw and read buffers, so one that
        // might have done so gets no window.
        self.idle.as_ref().map_err(String::clone)?;
        let pbuffer = self.context.create_pbuffer(size)?;
        self.context.bind(Some(&pbuffer))?;
        self.window = Some(pbuffer);
        Ok(())
    }
}
