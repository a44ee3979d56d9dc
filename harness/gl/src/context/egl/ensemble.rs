//! The contexts that one plan has for itself, their one surface, and their EGL images.

use std::collections::BTreeMap;
use std::ptr::{null_mut, without_provenance_mut};
use std::rc::Rc;

use khronos_egl as egl;
use stencilcheck_plan::{ContextFlag, egl_attribute, egl_image_target};

use super::display::{Context, Display, Surface};
use super::functions::Handle;
use crate::context::Version;
use crate::context::backend::NativeContext;

/// Each error is a reason to skip: a driver need not offer any of this.
pub struct Ensemble {
    display: Rc<Display>,
    attributes: Vec<i32>,
    images: BTreeMap<usize, Handle>,
    // Before the surface, so that they let go of it first.
    contexts: BTreeMap<usize, Context>,
    surface: Surface,
    current: usize,
}

impl Ensemble {
    /// With context 0 current.
    pub fn new(
        display: Rc<Display>,
        version: Version,
        flags: &[ContextFlag],
        size: [i32; 2],
    ) -> Result<Ensemble, String> {
        let mut attributes = display.context_attributes(version);
        for &flag in flags {
            let (attribute, _, extension) = egl_attribute(flag, display.profile.is_es());
            extension.map_or(Ok(()), |name| require(&display, name))?;
            // Mesa checks a flag against the version that comes before it.
            let end = attributes.len() - 1;
            attributes.splice(end..end, [attribute, 1]);
        }
        let first = display.context(&attributes, null_mut())?;
        let surface = first.create_pbuffer(size)?;
        let mut ensemble = Ensemble {
            display,
            attributes,
            images: BTreeMap::new(),
            contexts: BTreeMap::from([(0, first)]),
            surface,
            current: 0,
        };
        ensemble.make_current(0)?;
        Ok(ensemble)
    }

    pub fn create_context(&mut self, context: usize, shares: bool) -> Result<(), String> {
        let share = if shares {
            self.contexts[&0].raw
        } else {
            null_mut()
        };
        let made = self.display.context(&self.attributes, share)?;
        self.contexts.insert(context, made);
        self.make_current(context)
    }

    pub fn make_current(&mut self, context: usize) -> Result<(), String> {
        self.current = context;
        self.contexts[&context].bind(Some(&self.surface))
    }

    pub fn destroy_context(&mut self, context: usize) {
        self.contexts.remove(&context);
    }

    pub fn swap_buffers(&self) -> Result<(), String> {
        let Display { egl, raw, .. } = &*self.display;
        // SAFETY: the surface is this display's.
        match unsafe { egl.eglSwapBuffers(*raw, self.surface.raw) } {
            egl::FALSE => Err(egl.failure("cannot swap buffers")),
            _ => Ok(()),
        }
    }

    /// Of the current context's object `name`.
    pub fn create_image(
        &mut self,
        image: usize,
        target: u32,
        name: u32,
        level: i32,
    ) -> Result<(), String> {
        let (target, extension) = egl_image_target(target);
        require(&self.display, extension)?;
        let Display { egl, raw, .. } = &*self.display;
        let (context, buffer) = (
            self.contexts[&self.current].raw,
            without_provenance_mut(name as usize),
        );
        let attributes = [egl::GL_TEXTURE_LEVEL, level, egl::NONE];
        // A renderbuffer has no level to name.
        let attributes = &attributes[if level == 0 { 2 } else { 0 }..];
        // SAFETY: the context is this display's, the buffer is a name, and the list is terminated.
        let made =
            unsafe { egl.eglCreateImageKHR(*raw, context, target, buffer, attributes.as_ptr()) };
        if made.is_null() {
            return Err(egl.failure("cannot make an EGL image of this format"));
        }
        self.images.insert(image, made);
        Ok(())
    }

    pub fn image(&self, image: usize) -> Handle {
        self.images[&image]
    }

    pub fn destroy_image(&mut self, image: usize) {
        let Display { egl, raw, .. } = &*self.display;
        if let Some(image) = self.images.remove(&image) {
            // SAFETY: the image is this display's, and is not used again.
            unsafe { egl.eglDestroyImageKHR(*raw, image) };
        }
    }
}

fn require(display: &Display, extension: &str) -> Result<(), String> {
    match display.offers(extension) {
        true => Ok(()),
        false => Err(format!("there is no {extension}")),
    }
}

impl Drop for Ensemble {
    fn drop(&mut self) {
        while let Some((&image, _)) = self.images.first_key_value() {
            self.destroy_image(image);
        }
    }
}
