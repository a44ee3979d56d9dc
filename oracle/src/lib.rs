//! A scalar reference model of OpenGL and OpenGL ES stencil behaviour, with no GL in it.
//!
//! [`stencil`] holds the rules for one sample, to hold your own implementation against:
//!
//! ```
//! use stencilcheck_oracle::stencil::{Bits, FaceState, Op, Outcome};
//!
//! let mut face = FaceState::default();
//! face.dppass = Op::Incr;
//! assert_eq!(face.process(Bits::EIGHT, 255, true), (Outcome::DepthPass, 255));
//! ```
//!
//! [`CaseFile`] reads a case written in JSON and works out its stencil buffer:
//!
//! ```
//! use stencilcheck_oracle::CaseFile;
//!
//! let json = br#"{
//!     "framebuffer": { "size": [2, 1], "stencil": 165 },
//!     "steps": [{ "glStencilMask": 15 }, { "glClear": "STENCIL_BUFFER_BIT" }]
//! }"#;
//! let file = CaseFile::parse("masked_clear.json", json)?;
//! assert_eq!(file.final_stencil(0)?, [[Some(160), Some(160)]]);
//! # Ok::<(), stencilcheck_oracle::Error>(())
//! ```
//!
//! Section numbers are those of the OpenGL 4.6 core specification unless another is named.

#![forbid(unsafe_code)]

mod case;
mod file;
mod gl;
mod implementation;
mod json;
mod model;
mod observation;
#[warn(missing_docs)]
pub mod stencil;

pub use file::CaseFile;
use json::limits;
pub use json::source::Error;

/// What the `stencilcheck` binary of exactly this version is built on. Not part of the API.
///
/// A `file` expands to a `case`, which the `model` runs for an `implementation` to give an
/// `observation`.
#[doc(hidden)]
pub mod internal {
    pub mod file {
        pub use crate::file::{
            Outline, doubts, expanded_case, schema, schema_text, validated_case,
        };
        pub use crate::json::limits;
        pub use crate::json::matrix::segment as name_segment;
        pub use crate::json::source::{decode, nearest, printable};
        pub use crate::json::text::wrapped;
    }
    pub mod case {
        pub use crate::case::contents::{Cell, Contents, Expect, Pixels, noise_seed};
        pub use crate::case::contexts::{ContextFlag, Sharing};
        pub use crate::case::draw::{Draw, DrawCommand, FragmentShader, Vertex};
        pub use crate::case::framebuffer::{Attach, Framebuffer};
        pub use crate::case::lookup::{Lookup, LookupFunction, Stage};
        pub use crate::case::parameter::{declared_parameters, departures, initial_parameter};
        pub use crate::case::step::{Argument, Step, StepKind};
        pub use crate::case::{
            Case, ClientState, EarlierContext, Load, MAIN, PixelStore, Readback, Rect, enumerants,
            index_bits,
        };
    }
    pub mod implementation {
        pub use crate::implementation::*;
    }
    pub mod model {
        pub use crate::model::*;
    }
    pub mod observation {
        pub use crate::observation::*;
    }
    pub mod gl {
        pub use crate::gl::*;
    }
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
