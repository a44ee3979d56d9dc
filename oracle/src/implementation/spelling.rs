//! The names by which extensions know core functions.

use super::{Api, Implementation};

/// The end of such a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Suffix {
    Arb,
    Ext,
    Oes,
}

impl Suffix {
    pub const NAMES: [(&str, Suffix); 3] = [
        ("ARB", Suffix::Arb),
        ("EXT", Suffix::Ext),
        ("OES", Suffix::Oes),
    ];

    pub fn name(self) -> &'static str {
        Suffix::NAMES[self as usize].0
    }
}

/// Functions that take a suffix together.
pub struct Spelling {
    apis: &'static [Api],
    /// All are needed. They begin with the suffix.
    extensions: &'static str,
    /// Without `gl`.
    functions: &'static str,
}

const DESKTOP: &[Api] = &[Api::Gl, Api::GlCompat];
const COMPATIBILITY: &[Api] = &[Api::GlCompat];
const ES: &[Api] = &[Api::Gles3];

const fn row(apis: &'static [Api], extensions: &'static str, functions: &'static str) -> Spelling {
    Spelling {
        apis,
        extensions,
        functions,
    }
}

#[rustfmt::skip]
const SPELLINGS: &[Spelling] = &[
    // To use one framebuffer through both sets of names is undefined (ARB_framebuffer_object).
    row(COMPATIBILITY, "EXT_framebuffer_object EXT_framebuffer_blit EXT_framebuffer_multisample EXT_packed_depth_stencil EXT_texture_array",
        "GenFramebuffers BindFramebuffer DeleteFramebuffers CheckFramebufferStatus GenRenderbuffers \
         BindRenderbuffer DeleteRenderbuffers RenderbufferStorage RenderbufferStorageMultisample \
         FramebufferRenderbuffer FramebufferTexture1D FramebufferTexture2D FramebufferTextureLayer \
         GetFramebufferAttachmentParameteriv GetRenderbufferParameteriv BlitFramebuffer GenerateMipmap"),
    row(COMPATIBILITY, "EXT_direct_state_access",
        "NamedFramebufferRenderbuffer NamedRenderbufferStorage NamedRenderbufferStorageMultisample \
         CheckNamedFramebufferStatus GetNamedFramebufferAttachmentParameteriv GetNamedRenderbufferParameteriv"),
    row(COMPATIBILITY, "EXT_copy_texture", "CopyTexImage1D CopyTexImage2D CopyTexSubImage1D CopyTexSubImage2D"),
    row(COMPATIBILITY, "EXT_subtexture", "TexSubImage1D TexSubImage2D"),
    row(COMPATIBILITY, "EXT_texture_integer", "TexParameterIiv TexParameterIuiv"),
    row(COMPATIBILITY, "ARB_multisample", "SampleCoverage"),
    row(COMPATIBILITY, "ARB_window_pos", "WindowPos2i"),
    row(DESKTOP, "ARB_sample_shading", "MinSampleShading"),
    row(ES, "EXT_clear_texture", "ClearTexImage ClearTexSubImage"),
    row(ES, "EXT_clip_control", "ClipControl"),
    row(ES, "EXT_copy_image", "CopyImageSubData"),
    row(ES, "OES_copy_image", "CopyImageSubData"),
    row(ES, "EXT_geometry_shader", "FramebufferTexture"),
    row(ES, "OES_geometry_shader", "FramebufferTexture"),
    row(ES, "OES_sample_shading", "MinSampleShading"),
    row(ES, "EXT_texture_border_clamp", "TexParameterIiv TexParameterIuiv SamplerParameterIuiv"),
    row(ES, "OES_texture_border_clamp", "TexParameterIiv TexParameterIuiv SamplerParameterIuiv"),
    row(ES, "EXT_texture_storage", "TexStorage2D TexStorage3D"),
    row(ES, "OES_texture_storage_multisample_2d_array", "TexStorage3DMultisample"),
    row(ES, "EXT_texture_view", "TextureView"),
    row(ES, "OES_texture_view", "TextureView"),
];

impl Spelling {
    pub fn functions(&self) -> impl Iterator<Item = String> {
        (self.functions.split_whitespace()).map(|function| format!("gl{function}"))
    }

    fn has(&self, function: &str) -> bool {
        (self.functions.split_whitespace()).any(|own| function.strip_prefix("gl") == Some(own))
    }

    fn takes(&self, suffix: Suffix) -> bool {
        self.extensions.starts_with(suffix.name())
    }

    /// The core function that this is another name for.
    pub(crate) fn split(name: &str) -> Option<(&str, Suffix)> {
        Suffix::NAMES.into_iter().find_map(|(end, suffix)| {
            let function = name.strip_suffix(end)?;
            let is_known = SPELLINGS
                .iter()
                .any(|it| it.takes(suffix) && it.has(function));
            is_known.then_some((function, suffix))
        })
    }

    pub(super) fn all_extensions(api: Api) -> impl Iterator<Item = &'static str> {
        let own = SPELLINGS.iter().filter(move |it| it.apis.contains(&api));
        own.flat_map(|it| it.extensions.split_whitespace())
    }
}

impl Implementation {
    /// The spellings that give this suffix to one of the `called` functions. The error is the reason
    /// for a skip.
    pub fn spellings(
        &self,
        suffix: Suffix,
        called: &[&str],
    ) -> Result<Vec<&'static Spelling>, String> {
        let is_used = |it: &&Spelling| {
            it.apis.contains(&self.api)
                && it.takes(suffix)
                && called.iter().any(|name| it.has(name))
        };
        let used = Vec::from_iter(SPELLINGS.iter().filter(is_used));
        let mut needed = used.iter().flat_map(|it| it.extensions.split_whitespace());
        match needed.find(|name| !self.has_extension(name)) {
            Some(name) => Err(format!("needs GL_{name}")),
            None if used.is_empty() => Err(format!(
                "needs a step that this API spells with {}",
                suffix.name()
            )),
            None => Ok(used),
        }
    }
}
