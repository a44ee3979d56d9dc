//! What WebGL has. It left parts of ES out, so a feature that is not listed here is one it lacks.

use super::feature::Route;
use super::{Feature, Version};

/// The version of ES that WebGL 1 follows, and the one that WebGL 2 does.
pub const FIRST: Version = (2, 0);
pub const SECOND: Version = (3, 0);

pub(super) fn route(feature: Feature) -> Route {
    use Feature::*;
    let (since, extensions): (_, &[_]) = match feature {
        Framebuffers | Shaders | WrappingOps | SeparateStencil | SampleCoverage => {
            (Some(FIRST), &[])
        }
        // WebGL 1.0 §6.8 adds the first two to ES 2.0.
        PackedDepthStencil | DepthStencilPoint | FloatSpellings => (Some(FIRST), &[]),
        Version3 | FullFramebuffers | PackedTransfers | FloatDepth | PackRows | UnpackRows
        | Instancing | Integer64 | Depth24 | Invalidate | FragDepth | ImmutableStorage
        | Samplers | AnySamplesQuery | ConservativeQuery => (Some(SECOND), &[]),
        ClipControl => (None, &["EXT_clip_control"]),
        DepthClamp => (None, &["EXT_depth_clamp"]),
        _ => (None, &[]),
    };
    Route { since, extensions }
}
