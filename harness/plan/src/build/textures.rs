//! The calls that allocate and fill a texture of each target.

use stencilcheck_oracle::internal::case::Framebuffer;
use stencilcheck_oracle::internal::implementation::Storage;

use super::{Builder, Slice};
use crate::data::Call;

/// Of a level, as the calls that allocate it take it.
pub fn extent(spec: &Framebuffer, level: u32) -> [i32; 3] {
    let [width, height] = spec.level_size(level);
    (spec.storage).in_call_order([width, height, spec.layer_count() as i32])
}

/// Replaces all of a slice of the bound texture.
pub fn upload(slice: &Slice, data: Option<Vec<u8>>) -> Call {
    let (storage, level, (format, kind)) = (
        slice.kind.storage,
        slice.level as i32,
        slice.kind.format.transfer(),
    );
    let (target, [width, height]) = (storage.target_2d(slice.layer), slice.size);
    let [_, y, z] = storage.in_call_order([0, 0, slice.layer as i32]);
    match storage.dimensions() {
        1 => Call::TexSubImage1D(target, level, 0, width, format, kind, data),
        2 => Call::TexSubImage2D(target, level, 0, y, width, height, format, kind, data),
        _ => Call::TexSubImage3D(target, level, 0, 0, z, width, height, 1, format, kind, data),
    }
}

impl Builder<'_> {
    /// Gives the bound texture all of its images.
    pub(super) fn allocate(&mut self, spec: &Framebuffer) {
        let (storage, internal, (format, kind)) =
            (spec.storage, spec.format as u32, spec.format.transfer());
        let (target, levels, samples) = (storage as u32, spec.levels, spec.samples);
        if spec.immutable || storage.is_multisample() {
            let [width, height, depth] = extent(spec, 0);
            let is_immutable = spec.immutable || self.implementation.api.is_es();
            let call = match (storage.dimensions(), storage.is_multisample(), is_immutable) {
                (1, ..) => Call::TexStorage1D(target, levels, internal, width),
                (2, false, _) => Call::TexStorage2D(target, levels, internal, width, height),
                (2, true, true) => {
                    Call::TexStorage2DMultisample(target, samples, internal, width, height, true)
                }
                (2, true, false) => {
                    Call::TexImage2DMultisample(target, samples, internal, width, height, true)
                }
                (_, false, _) => Call::TexStorage3D(target, levels, internal, width, height, depth),
                (_, true, true) => Call::TexStorage3DMultisample(
                    target, samples, internal, width, height, depth, true,
                ),
                (_, true, false) => Call::TexImage3DMultisample(
                    target, samples, internal, width, height, depth, true,
                ),
            };
            self.functions.insert(call.function());
            return self.call(call);
        }
        let slices = spec.slices();
        for (level, face) in
            slices.filter(|&(_, layer)| layer == 0 || storage == Storage::TextureCubeMap)
        {
            let (target, [width, height, depth], level) =
                (storage.target_2d(face), extent(spec, level), level as i32);
            self.call(match storage.dimensions() {
                1 => Call::TexImage1D(target, level, internal, width, 0, format, kind, None),
                2 => Call::TexImage2D(
                    target, level, internal, width, height, 0, format, kind, None,
                ),
                _ => Call::TexImage3D(
                    target, level, internal, width, height, depth, 0, format, kind, None,
                ),
            });
        }
    }
}
