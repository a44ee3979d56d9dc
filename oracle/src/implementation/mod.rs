//! What the specification lets an implementation choose, and the oracle has to be told.

mod extension;
mod feature;
mod image_kind;
mod spelling;
mod webgl;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::{Deserialize, Serialize};

pub use extension::{EXTENSION_POINTS, Point};
pub use feature::Feature;
pub use image_kind::{Allocation, Format, ImageKind, Storage};
pub use spelling::{Spelling, Suffix};

use crate::stencil::Bits;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Api {
    Gl,
    GlCompat,
    Gles2,
    Gles3,
    Webgl1,
    Webgl2,
}

impl Api {
    /// What `--api all` means: those of a native driver.
    pub const ALL: [Api; 4] = [Api::Gl, Api::GlCompat, Api::Gles2, Api::Gles3];
    pub const WEB: [Api; 2] = [Api::Webgl1, Api::Webgl2];
    pub const KNOWN: [Api; 6] = {
        let ([gl, compat, gles2, gles3], [webgl1, webgl2]) = (Api::ALL, Api::WEB);
        [gl, compat, gles2, gles3, webgl1, webgl2]
    };

    pub fn name(self) -> &'static str {
        match self {
            Api::Gl => "gl",
            Api::GlCompat => "gl-compat",
            Api::Gles2 => "gles2",
            Api::Gles3 => "gles3",
            Api::Webgl1 => "webgl1",
            Api::Webgl2 => "webgl2",
        }
    }

    pub fn named(name: &str) -> Option<Api> {
        Api::KNOWN.into_iter().find(|api| api.name() == name)
    }

    /// WebGL is ES, but for the rules in `model/webgl.rs`.
    pub fn is_es(self) -> bool {
        !matches!(self, Api::Gl | Api::GlCompat)
    }

    /// Whether it keeps to ES 2.0's calls and shaders.
    pub fn is_es2(self) -> bool {
        matches!(self, Api::Gles2 | Api::Webgl1)
    }

    pub fn is_web(self) -> bool {
        Api::WEB.contains(&self)
    }
}

impl fmt::Display for Api {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Major and minor.
pub type Version = (u8, u8);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Implementation {
    pub api: Api,
    /// What the context reports. A driver may answer a request for ES 2.0 with ES 3.2.
    /// For WebGL, the version of ES that it follows.
    pub version: Version,
    /// Without `GL_`.
    pub extensions: BTreeSet<String>,
    /// The largest side of a renderbuffer, a texture, a cube map and a viewport alike.
    pub max_size: u32,
    pub max_point_size: u32,
    /// How many bits a `SAMPLES_PASSED` query counts in.
    pub query_counter_bits: u32,
    /// Without alpha bits, the default framebuffer's alpha reads as 1.
    pub window_has_alpha: bool,
    /// A depth and a stencil renderbuffer serve for each `DEPTH24_STENCIL8` one.
    pub pairs_images: bool,
    /// An image that is not listed gets exactly what was asked for.
    #[serde(with = "pairs")]
    pub allocations: BTreeMap<ImageKind, Allocation>,
}

impl Implementation {
    /// The newest version of `api`, with every extension that the format knows.
    pub fn nominal(api: Api) -> Implementation {
        Implementation {
            api,
            version: match api {
                Api::Gl | Api::GlCompat => (4, 6),
                Api::Gles2 => (2, 0),
                Api::Gles3 => (3, 2),
                Api::Webgl1 => webgl::FIRST,
                Api::Webgl2 => webgl::SECOND,
            },
            extensions: (Feature::all_extensions(api).chain(Spelling::all_extensions(api)))
                .map(str::to_owned)
                .collect(),
            max_size: crate::limits::SIDE as u32,
            max_point_size: 64,
            query_counter_bits: 32,
            window_has_alpha: true,
            pairs_images: false,
            allocations: BTreeMap::new(),
        }
    }

    /// Whether the context follows at least this version of its API's specification.
    pub fn at_least(&self, gl: Version, es: Version) -> bool {
        self.version >= if self.api.is_es() { es } else { gl }
    }

    /// Even where `gles2` was asked for, a later context follows its own version's rules.
    pub(crate) fn is_es3(&self) -> bool {
        self.api.is_es() && self.version >= (3, 0)
    }

    pub fn has_extension(&self, name: &str) -> bool {
        self.extensions.contains(name)
    }

    pub fn allocation(&self, kind: ImageKind) -> Allocation {
        let asked = Allocation {
            stencil_bits: kind.format.stencil_bits(),
            samples: kind.samples,
        };
        self.allocations.get(&kind).copied().unwrap_or(asked)
    }

    pub fn stencil_bits(&self, kind: ImageKind) -> Bits {
        Bits::new(self.allocation(kind).stencil_bits).unwrap_or(Bits::NONE)
    }
}

/// JSON keys are strings, so the map travels as a list.
mod pairs {
    use super::*;

    type Map = BTreeMap<ImageKind, Allocation>;

    pub fn serialize<S: serde::Serializer>(map: &Map, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(map)
    }

    pub fn deserialize<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Map, D::Error> {
        Ok(Vec::deserialize(from)?.into_iter().collect())
    }
}
