//! The formats and kinds of storage that an image can have.

use serde::{Deserialize, Serialize};

use super::Feature;
use crate::gl;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[repr(u32)]
pub enum Format {
    None = gl::NONE,
    Depth24Stencil8 = gl::DEPTH24_STENCIL8,
    Depth32fStencil8 = gl::DEPTH32F_STENCIL8,
    Stencil1 = gl::STENCIL_INDEX1,
    Stencil4 = gl::STENCIL_INDEX4,
    Stencil8 = gl::STENCIL_INDEX8,
    Stencil16 = gl::STENCIL_INDEX16,
    Depth16 = gl::DEPTH_COMPONENT16,
    Depth24 = gl::DEPTH_COMPONENT24,
    Depth32 = gl::DEPTH_COMPONENT32,
    Depth32f = gl::DEPTH_COMPONENT32F,
}

impl Format {
    pub const NAMES: [(&str, Format); 11] = [
        ("DEPTH24_STENCIL8", Format::Depth24Stencil8),
        ("DEPTH32F_STENCIL8", Format::Depth32fStencil8),
        ("STENCIL_INDEX1", Format::Stencil1),
        ("STENCIL_INDEX4", Format::Stencil4),
        ("STENCIL_INDEX8", Format::Stencil8),
        ("STENCIL_INDEX16", Format::Stencil16),
        ("DEPTH_COMPONENT16", Format::Depth16),
        ("DEPTH_COMPONENT24", Format::Depth24),
        ("DEPTH_COMPONENT32", Format::Depth32),
        ("DEPTH_COMPONENT32F", Format::Depth32f),
        ("NONE", Format::None),
    ];

    pub fn name(self) -> &'static str {
        Format::NAMES
            .iter()
            .find(|(_, format)| *format == self)
            .map_or("", |(name, _)| name)
    }

    /// The bits that the name asks for. A driver may give others (§8.5).
    pub fn stencil_bits(self) -> u8 {
        match self {
            Format::Stencil1 => 1,
            Format::Stencil4 => 4,
            Format::Stencil8 | Format::Depth24Stencil8 | Format::Depth32fStencil8 => 8,
            Format::Stencil16 => 16,
            _ => 0,
        }
    }

    pub fn has_stencil(self) -> bool {
        self.stencil_bits() > 0
    }

    pub fn has_depth(self) -> bool {
        !matches!(
            self,
            Format::None
                | Format::Stencil1
                | Format::Stencil4
                | Format::Stencil8
                | Format::Stencil16
        )
    }

    pub(crate) fn has_float_depth(self) -> bool {
        matches!(self, Format::Depth32f | Format::Depth32fStencil8)
    }

    /// The `format` and `type` that every API accepts for a texture of this format.
    pub fn transfer(self) -> (u32, u32) {
        match self {
            Format::Depth24Stencil8 => (gl::DEPTH_STENCIL, gl::UNSIGNED_INT_24_8),
            Format::Depth32fStencil8 => (gl::DEPTH_STENCIL, gl::FLOAT_32_UNSIGNED_INT_24_8_REV),
            Format::Depth32f => (gl::DEPTH_COMPONENT, gl::FLOAT),
            Format::Depth16 | Format::Depth24 | Format::Depth32 => {
                (gl::DEPTH_COMPONENT, gl::UNSIGNED_INT)
            }
            _ => (gl::STENCIL_INDEX, gl::UNSIGNED_BYTE),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[repr(u32)]
pub enum Storage {
    /// The default framebuffer.
    Window = gl::FRAMEBUFFER_DEFAULT,
    Renderbuffer = gl::RENDERBUFFER,
    Texture2d = gl::TEXTURE_2D,
    Texture2dArray = gl::TEXTURE_2D_ARRAY,
    TextureCubeMap = gl::TEXTURE_CUBE_MAP,
    Texture2dMultisample = gl::TEXTURE_2D_MULTISAMPLE,
}

impl Storage {
    pub const NAMES: [(&str, Storage); 6] = [
        ("RENDERBUFFER", Storage::Renderbuffer),
        ("TEXTURE_2D", Storage::Texture2d),
        ("TEXTURE_2D_ARRAY", Storage::Texture2dArray),
        ("TEXTURE_CUBE_MAP", Storage::TextureCubeMap),
        ("TEXTURE_2D_MULTISAMPLE", Storage::Texture2dMultisample),
        ("WINDOW", Storage::Window),
    ];

    pub fn is_texture(self) -> bool {
        !matches!(self, Storage::Window | Storage::Renderbuffer)
    }

    /// What the 2D texture calls know a layer by.
    pub fn target_2d(self, layer: u32) -> u32 {
        match self {
            Storage::TextureCubeMap => gl::TEXTURE_CUBE_MAP_POSITIVE_X + layer,
            _ => self as u32,
        }
    }
}

/// What a driver gave when asked for an image (§9.2.4).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Allocation {
    pub stencil_bits: u8,
    pub samples: u32,
}

/// A request for an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ImageKind {
    pub storage: Storage,
    pub format: Format,
    pub samples: u32,
    /// The samples are those of `EXT_multisampled_render_to_texture`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_implicit: bool,
}

impl ImageKind {
    pub fn features(self) -> Vec<Feature> {
        use Feature::*;
        let mut needs = match self.storage {
            Storage::Window => return Vec::new(),
            Storage::Renderbuffer => vec![Framebuffers],
            Storage::Texture2dMultisample => vec![MultisampleTexture],
            // GL 2.0 brought textures of any size.
            Storage::Texture2d => vec![FullFramebuffers, Shaders],
            Storage::Texture2dArray | Storage::TextureCubeMap => vec![Version3],
        };
        let is_texture = self.storage != Storage::Renderbuffer;
        needs.extend(match self.is_implicit {
            true if is_texture => Some(ImplicitDepthStencil),
            true => None,
            false => (self.samples > 0).then_some(FullFramebuffers),
        });
        needs.extend(self.is_implicit.then_some(ImplicitSamples));
        needs.extend(match self.format {
            Format::Depth24Stencil8 => Some(PackedDepthStencil),
            Format::Depth32fStencil8 | Format::Depth32f => Some(FloatDepth),
            Format::Depth24 => Some(Depth24),
            Format::Depth32 => Some(if is_texture { Desktop } else { Depth32 }),
            Format::Stencil1 => Some(Stencil1),
            Format::Stencil4 => Some(Stencil4),
            Format::Stencil8 => is_texture.then_some(StencilTexture),
            Format::Stencil16 => Some(Desktop),
            Format::Depth16 | Format::None => None,
        });
        needs
    }
}
