//! What a fault is.

use super::context::Hook;

/// One bug that a driver could have.
pub struct Fault {
    pub name: &'static str,
    pub sentence: &'static str,
    /// The public fix of a driver that had this bug.
    pub source: Option<&'static str>,
    /// An API on which the fault can show.
    pub api: Api,
    /// It was written for a finished suite and without sight of it, to measure it on bugs that it has not met.
    pub unseen: bool,
    /// 1 if it is not `unseen`. The blind trials are numbered from 2, the latest highest.
    pub batch: u8,
    pub(crate) hook: Hook,
    pub(crate) shader_edit: Option<fn(&str) -> Option<String>>,
}

#[derive(Clone, Copy)]
pub enum Api {
    Gles3,
    Gl,
    GlCompat,
}

impl Api {
    /// The value for `stencilcheck --api`.
    pub fn name(self) -> &'static str {
        match self {
            Api::Gles3 => "gles3",
            Api::Gl => "gl",
            Api::GlCompat => "gl-compat",
        }
    }
}

/// A fault that shows on ES 3 and has no public fix to cite.
pub(crate) const fn fault(name: &'static str, sentence: &'static str, hook: Hook) -> Fault {
    Fault {
        name,
        sentence,
        source: None,
        api: Api::Gles3,
        unseen: false,
        batch: 1,
        hook,
        shader_edit: None,
    }
}

impl Fault {
    pub(crate) const fn fixed_by(mut self, source: &'static str) -> Self {
        self.source = Some(source);
        self
    }

    pub(crate) const fn unseen(mut self, batch: u8) -> Self {
        (self.unseen, self.batch) = (true, batch);
        self
    }

    pub(crate) const fn on(mut self, api: Api) -> Self {
        self.api = api;
        self
    }

    /// Also replaces the source of each shader for which `edit` returns one.
    pub(crate) const fn editing_shaders(mut self, edit: fn(&str) -> Option<String>) -> Self {
        self.shader_edit = Some(edit);
        self
    }
}
