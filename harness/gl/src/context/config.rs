//! The choice of a framebuffer config.
//!
//! A context and its surfaces must have compatible configs, so one config serves for all of them.

use super::Profile;

/// What a config offers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Buffers {
    pub rgba: [i32; 4],
    pub depth: i32,
    pub stencil: i32,
    pub samples: i32,
    pub pbuffer: bool,
    /// It is slow, and so may be a fallback in software, or is not promised to conform.
    pub has_caveat: bool,
}

impl Buffers {
    /// Whether a case can run on this as its default framebuffer.
    pub fn suit_a_window(self) -> bool {
        self.pbuffer
            && self.rgba[..3].iter().all(|&bits| bits >= 4)
            && self.depth >= 16
            && self.stencil >= 8
            && self.samples == 0
    }
}

/// The best of `configs`; among equals, the driver's own first choice. Any config will do for
/// cases that draw to framebuffer objects.
pub fn best<C>(
    configs: impl Iterator<Item = (C, Buffers)>,
    profile: Profile,
) -> Result<(C, Buffers), String> {
    configs
        .min_by_key(|(_, buffers)| {
            (
                buffers.has_caveat,
                !buffers.suit_a_window(),
                !buffers.pbuffer,
                buffers.rgba != [8; 4],
                buffers.depth != 24,
                buffers.stencil != 8,
            )
        })
        .ok_or_else(|| format!("no config supports {}", profile.name()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const IDEAL: Buffers = Buffers {
        rgba: [8; 4],
        depth: 24,
        stencil: 8,
        samples: 0,
        pbuffer: true,
        has_caveat: false,
    };

    fn pick(configs: &[Buffers]) -> Option<usize> {
        let found = best(configs.iter().copied().enumerate(), Profile::Es2);
        found.ok().map(|(index, _)| index)
    }

    #[test]
    fn prefers_24_depth_bits() {
        assert_eq!(
            pick(&[Buffers { depth: 16, ..IDEAL }, IDEAL, IDEAL]),
            Some(1)
        );
    }

    #[test]
    fn a_config_with_a_caveat_comes_after_all_others() {
        let has_caveat = true;
        let doubtful = Buffers {
            has_caveat,
            ..IDEAL
        };
        assert_eq!(
            pick(&[
                doubtful,
                Buffers {
                    stencil: 0,
                    ..IDEAL
                }
            ]),
            Some(1)
        );
        assert_eq!(pick(&[doubtful]), Some(0));
    }

    #[test]
    fn any_colour_with_four_bits_a_channel_serves_where_there_is_no_rgba8() {
        for rgba in [[5, 6, 5, 0], [4; 4], [8, 8, 8, 0], [10, 10, 10, 2]] {
            let other = Buffers { rgba, ..IDEAL };
            assert!(other.suit_a_window());
            assert_eq!(pick(&[other, IDEAL]), Some(1));
        }
    }

    #[test]
    fn a_config_unfit_for_a_window_is_the_last_resort() {
        for unfit in [
            Buffers {
                rgba: [3, 3, 2, 0],
                ..IDEAL
            },
            Buffers { depth: 0, ..IDEAL },
            Buffers {
                stencil: 0,
                ..IDEAL
            },
            Buffers {
                samples: 4,
                ..IDEAL
            },
            Buffers {
                pbuffer: false,
                ..IDEAL
            },
        ] {
            assert_eq!(pick(&[unfit, Buffers { depth: 16, ..IDEAL }]), Some(1));
            assert_eq!(pick(&[unfit]), Some(0));
        }
        assert_eq!(pick(&[]), None);
    }
}
