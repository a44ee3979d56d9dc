//! An EGL display, and its contexts and surfaces.

use std::ffi::{CStr, c_void};
use std::ptr::null_mut;
use std::rc::Rc;

use khronos_egl as egl;
use stencilcheck_plan::ContextFlag;

use super::Ensemble;
use super::functions::{Egl, Handle, listed};
use super::gbm::{self, Gbm};
use crate::context::backend::{Backend, MakeCurrent, NativeContext, Surfaces};
use crate::context::config::{self, Buffers};
use crate::context::{Profile, Version};

/// Never terminated: EGL gives the same display to everyone in the process who asks for it.
pub struct Display {
    pub(super) egl: Rc<Egl>,
    pub(super) raw: Handle,
    version: (i32, i32),
    config: Handle,
    /// It has no pbuffers, so its windows stand in.
    gbm: Option<Gbm>,
    pub(super) profile: Profile,
}

impl Display {
    /// # Safety
    ///
    /// `raw` is a display of `egl`.
    pub unsafe fn new(
        egl: Rc<Egl>,
        raw: Handle,
        gbm: Option<Gbm>,
        profile: Profile,
    ) -> Result<Display, String> {
        let mut version = (0, 0);
        // SAFETY: the caller's promise.
        if unsafe { egl.eglInitialize(raw, &mut version.0, &mut version.1) } == egl::FALSE {
            return Err(egl.failure("cannot initialise EGL"));
        }
        let mut display = Display {
            egl,
            raw,
            version,
            config: null_mut(),
            gbm,
            profile,
        };
        let configs = display.configs().into_iter();
        let described = configs.map(|config| (config, display.buffers_of(config)));
        display.config = config::best(described, profile)?.0;
        Ok(display)
    }

    pub(super) fn offers(&self, extension: &str) -> bool {
        // SAFETY: the display is this library's.
        unsafe { self.egl.display_offers(self.raw, extension) }
    }

    /// Every RGB config for the profile.
    fn configs(&self) -> Vec<Handle> {
        // An EGL without EGL_KHR_create_context may offer ES 3 and not know its config bit.
        let apis: &[i32] = match self.profile {
            Profile::Core | Profile::Compatibility => &[egl::OPENGL_BIT],
            Profile::Es2 => &[egl::OPENGL_ES2_BIT],
            Profile::Es3 => &[egl::OPENGL_ES3_BIT, egl::OPENGL_ES2_BIT],
        };
        let find = |&api| {
            let wanted = [egl::RENDERABLE_TYPE, api, egl::SURFACE_TYPE, 0, egl::NONE];
            // SAFETY: the list is terminated, and the array has the room that is stated.
            listed(|to, room, count| unsafe {
                (self.egl).eglChooseConfig(self.raw, wanted.as_ptr(), to, room, count)
            })
        };
        let found = apis.iter().map(find).find(|found| !found.is_empty());
        found.unwrap_or_default()
    }

    fn attribute(&self, config: Handle, name: i32) -> i32 {
        let mut value = 0;
        // SAFETY: the config is this display's, and one value is written.
        unsafe { (self.egl).eglGetConfigAttrib(self.raw, config, name, &mut value) };
        value
    }

    fn buffers_of(&self, config: Handle) -> Buffers {
        let get = |name| self.attribute(config, name);
        let surface = match self.gbm {
            Some(_) => egl::PBUFFER_BIT | egl::WINDOW_BIT,
            None => egl::PBUFFER_BIT,
        };
        Buffers {
            rgba: [
                egl::RED_SIZE,
                egl::GREEN_SIZE,
                egl::BLUE_SIZE,
                egl::ALPHA_SIZE,
            ]
            .map(get),
            depth: get(egl::DEPTH_SIZE),
            stencil: get(egl::STENCIL_SIZE),
            samples: get(egl::SAMPLES),
            pbuffer: get(egl::SURFACE_TYPE) & surface != 0,
            has_caveat: get(egl::CONFIG_CAVEAT) != egl::NONE,
        }
    }

    /// Creating, finding and releasing a context all go by the thread's bound API.
    fn bind_api(&self) -> bool {
        let api = match self.profile.is_es() {
            true => egl::OPENGL_ES_API,
            false => egl::OPENGL_API,
        };
        // SAFETY: it takes no pointer.
        unsafe { self.egl.eglBindAPI(api) != egl::FALSE }
    }

    /// `attributes` is terminated, and `share` is null or a context of this display.
    pub(super) fn context(
        self: &Rc<Self>,
        attributes: &[i32],
        share: Handle,
    ) -> Result<Context, String> {
        // SAFETY: the config and any context are this display's, and the list is terminated.
        let create = || unsafe {
            (self.egl).eglCreateContext(self.raw, self.config, share, attributes.as_ptr())
        };
        let raw = self.bind_api().then(create).filter(|raw| !raw.is_null());
        let refusal = || (self.egl).failure(&format!("no {} context", self.profile.name()));
        Ok(Context {
            raw: raw.ok_or_else(refusal)?,
            display: self.clone(),
        })
    }

    pub(super) fn context_attributes(&self, (major, minor): Version) -> Vec<i32> {
        let mut attributes = Vec::new();
        if self.version >= (1, 5) || self.offers("EGL_KHR_create_context") {
            attributes.extend([egl::CONTEXT_MAJOR_VERSION, major.into()]);
            attributes.extend([egl::CONTEXT_MINOR_VERSION, minor.into()]);
            // The mask defaults to core, and is ignored before 3.2.
            if self.profile == Profile::Compatibility && (major, minor) >= (3, 2) {
                attributes.extend([
                    egl::CONTEXT_OPENGL_PROFILE_MASK,
                    egl::CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT,
                ]);
            }
        } else if self.profile.is_es() {
            // Plain EGL 1.4 takes this, and only for ES (§3.7.1).
            attributes.extend([egl::CONTEXT_CLIENT_VERSION, major.into()]);
        }
        attributes.push(egl::NONE);
        attributes
    }
}

impl Backend for Rc<Display> {
    fn buffers(&self) -> Buffers {
        self.buffers_of(self.config)
    }

    fn proc_address(&self, name: &CStr) -> *const c_void {
        self.egl.proc_address(name)
    }

    fn finds_core_functions(&self) -> bool {
        self.version >= (1, 5) || self.offers("EGL_KHR_get_all_proc_addresses")
    }

    fn create_context(&self, version: Version) -> Result<Box<dyn MakeCurrent>, String> {
        let context = self.context(&self.context_attributes(version), null_mut())?;
        Ok(Surfaces::boxed(context, self.buffers()))
    }

    fn ensemble(
        &self,
        version: Version,
        flags: &[ContextFlag],
        size: [i32; 2],
    ) -> Result<Ensemble, String> {
        Ensemble::new(self.clone(), version, flags, size)
    }
}

pub struct Context {
    display: Rc<Display>,
    pub(super) raw: Handle,
}

impl NativeContext for Context {
    type Pbuffer = Surface;

    fn create_pbuffer(&self, size @ [width, height]: [i32; 2]) -> Result<Surface, String> {
        let display = self.display.clone();
        let Display { egl, config, .. } = &*display;
        let refusal = || egl.failure(&format!("cannot create a {width}x{height} pbuffer"));
        let get = |name| display.attribute(*config, name);
        let window = match &display.gbm {
            Some(gbm) if get(egl::SURFACE_TYPE) & egl::PBUFFER_BIT == 0 => {
                Some((gbm.window(size, get(egl::NATIVE_VISUAL_ID))).ok_or_else(refusal)?)
            }
            _ => None,
        };
        let attributes = [egl::WIDTH, width, egl::HEIGHT, height, egl::NONE];
        // SAFETY: the config is this display's, the lists are terminated, and the window is kept.
        let raw = unsafe {
            match &window {
                Some(window) => {
                    egl.eglCreateWindowSurface(display.raw, *config, window.raw, &egl::NONE)
                }
                None => egl.eglCreatePbufferSurface(display.raw, *config, attributes.as_ptr()),
            }
        };
        if raw.is_null() {
            return Err(refusal());
        }
        Ok(Surface {
            display,
            raw,
            _window: window,
        })
    }

    fn bind(&self, surface: Option<&Surface>) -> Result<(), String> {
        let Display { egl, raw, .. } = &*self.display;
        let surface = surface.map_or(null_mut(), |surface| surface.raw);
        // SAFETY: the context and the surface are this display's.
        match unsafe { egl.eglMakeCurrent(*raw, surface, surface, self.raw) } {
            egl::FALSE => Err(egl.failure("cannot make the context current")),
            _ => Ok(()),
        }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        let Display { egl, raw, .. } = &*self.display;
        // SAFETY: the context is this display's, and is not used again.
        unsafe {
            // The driver puts off destroying a context for as long as it is current.
            if self.display.bind_api() && egl.eglGetCurrentContext() == self.raw {
                egl.eglMakeCurrent(*raw, null_mut(), null_mut(), null_mut());
            }
            egl.eglDestroyContext(*raw, self.raw);
        }
    }
}

pub struct Surface {
    display: Rc<Display>,
    pub(super) raw: Handle,
    _window: Option<gbm::Object>,
}

impl Drop for Surface {
    fn drop(&mut self) {
        let Display { egl, raw, .. } = &*self.display;
        // SAFETY: the surface is this display's, and is not used again.
        unsafe { egl.eglDestroySurface(*raw, self.raw) };
    }
}
