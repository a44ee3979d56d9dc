//! The fourth generator's framebuffers: more texture targets, unsized formats and `glCreate` calls.

use stencilcheck_oracle::internal::case::Framebuffer;
use stencilcheck_oracle::internal::implementation::{Feature, Format, Storage};

use super::released::Driver;
use super::rng::Rng;

/// Whether the moves of the first three generators know it.
pub fn is_early(storage: Storage) -> bool {
    Storage::NAMES[..6].iter().any(|it| it.1 == storage)
}

/// `block` decides what makes a driver compile.
pub fn vary(all: &mut [Framebuffer], block: &Rng, rng: &Rng, driver: &Driver) {
    use Storage::*;
    let [is_flat, is_unsized] = [10, 6].map(|share| block.percent(share));
    for one in all {
        let is_late = rng.percent(35);
        if is_flat {
            one.size[1] = 1;
        }
        one.storage = match one.storage {
            Texture2d if is_flat => Texture1d,
            Texture2dArray | TextureCubeMap if is_flat => Texture1dArray,
            Texture2d if is_late && one.levels == 1 && one.size[0].max(one.size[1]) <= 1024 => {
                TextureRectangle
            }
            TextureCubeMap if is_late => TextureCubeMapArray,
            Texture2dMultisample if is_late => Texture2dMultisampleArray,
            same => same,
        };
        if one.storage == Texture2dMultisampleArray {
            one.layers = 2;
        }
        one.direct = rng.percent(15) && one.storage != Window && driver.has(Feature::DirectAccess);
        one.immutable |= one.direct && one.storage.is_texture();
        let may_be_unsized =
            !one.immutable && !one.storage.is_multisample() && one.storage != Window;
        if is_unsized
            && may_be_unsized
            && one.format == Format::Depth24Stencil8
            && !driver.api.is_es()
        {
            one.format = Format::DepthStencil;
        }
    }
}
