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
    /// The driver chooses the sizes of these two.
    DepthStencil = gl::DEPTH_STENCIL,
    Stencil = gl::STENCIL_INDEX,
}

impl Format {
    pub const NAMES: [(&str, Format); 13] = [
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
        ("DEPTH_STENCIL", Format::DepthStencil),
        ("STENCIL_INDEX", Format::Stencil),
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
            Format::DepthStencil | Format::Stencil => 8,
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
                | Format::Stencil
        )
    }

    pub fn is_sized(self) -> bool {
        !matches!(self, Format::DepthStencil | Format::Stencil)
    }

    pub(crate) fn has_float_depth(self) -> bool {
        matches!(self, Format::Depth32f | Format::Depth32fStencil8)
    }

    /// The `format` and `type` that every API accepts for a texture of this format.
    pub fn transfer(self) -> (u32, u32) {
        match self {
            Format::Depth24Stencil8 | Format::DepthStencil => {
                (gl::DEPTH_STENCIL, gl::UNSIGNED_INT_24_8)
            }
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
    Texture2dMultisampleArray = gl::TEXTURE_2D_MULTISAMPLE_ARRAY,
    TextureCubeMapArray = gl::TEXTURE_CUBE_MAP_ARRAY,
    TextureRectangle = gl::TEXTURE_RECTANGLE,
    Texture1d = gl::TEXTURE_1D,
    Texture1dArray = gl::TEXTURE_1D_ARRAY,
}

impl Storage {
    pub const NAMES: [(&str, Storage); 11] = [
        ("RENDERBUFFER", Storage::Renderbuffer),
        ("TEXTURE_2D", Storage::Texture2d),
        ("TEXTURE_2D_ARRAY", Storage::Texture2dArray),
        ("TEXTURE_CUBE_MAP", Storage::TextureCubeMap),
        ("TEXTURE_2D_MULTISAMPLE", Storage::Texture2dMultisample),
        ("WINDOW", Storage::Window),
        (
            "TEXTURE_2D_MULTISAMPLE_ARRAY",
            Storage::Texture2dMultisampleArray,
        ),
        ("TEXTURE_CUBE_MAP_ARRAY", Storage::TextureCubeMapArray),
        ("TEXTURE_RECTANGLE", Storage::TextureRectangle),
        ("TEXTURE_1D", Storage::Texture1d),
        ("TEXTURE_1D_ARRAY", Storage::Texture1dArray),
    ];

    /// What is bound to a target, which may be a cube map's face.
    pub fn of(target: u32) -> Storage {
        let mut all = Storage::NAMES.into_iter().map(|(_, storage)| storage);
        (all.find(|&it| it as u32 == target)).unwrap_or(Storage::TextureCubeMap)
    }

    pub fn is_array(self) -> bool {
        use Storage::*;
        matches!(
            self,
            Texture1dArray | Texture2dArray | Texture2dMultisampleArray | TextureCubeMapArray
        )
    }

    pub fn is_cube(self) -> bool {
        matches!(self, Storage::TextureCubeMap | Storage::TextureCubeMapArray)
    }

    pub fn is_1d(self) -> bool {
        matches!(self, Storage::Texture1d | Storage::Texture1dArray)
    }

    pub fn is_multisample(self) -> bool {
        matches!(
            self,
            Storage::Texture2dMultisample | Storage::Texture2dMultisampleArray
        )
    }

    pub fn has_levels(self) -> bool {
        self.is_texture() && !self.is_multisample() && self != Storage::TextureRectangle
    }

    /// The number in the names of the calls that allocate and fill it.
    pub fn dimensions(self) -> usize {
        2 - usize::from(self.is_1d()) + usize::from(self.is_array())
    }

    /// Turns x, y and layer into the order of those calls, and back: a 1D array's layers are rows.
    pub fn in_call_order(self, [x, y, layer]: [i32; 3]) -> [i32; 3] {
        match self {
            Storage::Texture1dArray => [x, layer, y],
            _ => [x, y, layer],
        }
    }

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
            Storage::Texture2dMultisampleArray => vec![MultisampleTexture, MultisampleArray],
            Storage::TextureCubeMapArray => vec![Version3, CubeMapArray],
            Storage::TextureRectangle => vec![RectangleTexture],
            Storage::Texture1d | Storage::Texture1dArray => vec![Desktop, Version3],
        };
        let is_texture = self.storage != Storage::Renderbuffer;
        needs.extend(match self.is_implicit {
            true if is_texture => Some(ImplicitDepthStencil),
            true => None,
            false => (self.samples > 0).then_some(FullFramebuffers),
        });
        needs.extend(self.is_implicit.then_some(ImplicitSamples));
        if is_texture && self.format.has_stencil() && !self.format.has_depth() {
            needs.push(StencilTexture);
        }
        needs.extend(match self.format {
            Format::DepthStencil if self.storage == Storage::Texture2d => Some(UnsizedTexture),
            Format::DepthStencil | Format::Stencil => Some(Desktop),
            Format::Stencil1 | Format::Stencil4 if is_texture => Some(Desktop),
            Format::Depth24Stencil8 => Some(PackedDepthStencil),
            Format::Depth32fStencil8 | Format::Depth32f => Some(FloatDepth),
            Format::Depth24 => Some(Depth24),
            Format::Depth32 => Some(if is_texture { Desktop } else { Depth32 }),
            Format::Stencil1 => Some(Stencil1),
            Format::Stencil4 => Some(Stencil4),
            Format::Stencil16 => Some(Desktop),
            Format::Stencil8 | Format::Depth16 | Format::None => None,
        });
        needs
    }
}
