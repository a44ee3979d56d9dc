//! Conditions on the framebuffers, and on what came before.

use stencilcheck_oracle::internal::{Format, Storage};

use super::{ANY, Conditions, DRAWS, RENDERS};
use crate::diagnose::commands::*;
use crate::diagnose::objects::Image;
use crate::diagnose::script::{Call, Site};
use crate::diagnose::state::*;

impl Conditions {
    fn image(
        &mut self,
        cost: u32,
        text: impl Into<String>,
        test: impl Fn(Image) -> bool + 'static,
    ) {
        self.add(
            RENDERS | IMAGE_WRITES | READS | INVALIDATE | FLUSH | BIND,
            cost,
            text,
            move |site| site.image.is_some_and(&test),
        );
    }

    pub fn images(&mut self) {
        for (name, format) in Format::NAMES {
            let cost = if format == Format::Depth24Stencil8 {
                8
            } else {
                5
            };
            self.image(cost, format!("the format is {name}"), move |image| {
                image.format == format
            });
        }
        for (name, storage) in Storage::NAMES {
            let (cost, text) = match storage {
                Storage::Window => (4, "the framebuffer is the default one".to_owned()),
                Storage::Renderbuffer => (9, "the image is a renderbuffer".to_owned()),
                _ => (6, format!("the image is a {name}")),
            };
            self.image(cost, text, move |image| image.storage == storage);
        }
        self.image(8, "the framebuffer is not the default one", |image| {
            image.storage != Storage::Window
        });
        self.image(5, "the image is a texture", |image| {
            image.storage.is_texture()
        });
        self.image(5, "the image packs depth and stencil", |image| {
            image.is_packed()
        });
        self.image(4, "the image is multisampled", |image| image.samples > 0);
        self.image(9, "the image is not multisampled", |image| {
            image.samples == 0
        });
        self.image(5, "the level is not 0", |image| image.level > 0);
        self.image(5, "the layer is not 0", |image| image.layer > Some(0));
        self.image(5, "the attachment is layered", |image| {
            image.layer.is_none()
        });
        self.image(6, "the image is 1 by 1", |image| image.area().area() == 1);
        for (axis, side) in ["width", "height"].into_iter().enumerate() {
            self.image(12, format!("the image's {side} is odd"), move |image| {
                image.area().size()[axis] % 2 == 1
            });
        }
        self.add(
            ANY,
            4,
            "the draw framebuffer has no stencil buffer",
            |site| site.draw.stencil.is_none(),
        );
        self.add(RENDERS, 6, "there is no depth buffer", |site| {
            site.draw.depth.is_none()
        });
        self.add(RENDERS, 4, "there is no colour attachment", |site| {
            !site.draw.has_color
        });
        self.add(
            RENDERS,
            6,
            "depth and stencil are separate images",
            |site| {
                site.draw
                    .depth
                    .zip(site.draw.stencil)
                    .is_some_and(|(depth, stencil)| depth != stencil)
            },
        );
        self.add(
            ANY,
            5,
            "the read framebuffer has no stencil buffer",
            |site| site.read.stencil.is_none(),
        );
        self.add(
            ANY & !BLIT,
            7,
            "the read and draw framebuffers differ",
            |site| site.read.index != site.draw.index,
        );
        self.either(
            BLIT,
            4,
            [
                "it resolves a multisampled image",
                "the source is not multisampled",
            ],
            |site| site.read.image().is_some_and(|image| image.samples > 0),
        );
    }

    pub fn history(&mut self) {
        let kinds = RENDERS | FLUSH | BIND;
        let since_draw = |site: &Site, event: Option<usize>| event > site.context.last_draw;
        self.add(kinds, 6, "a flush came after the last draw", move |site| {
            since_draw(site, site.context.last_flush)
        });
        self.add(kinds, 7, "there has been a flush", |site| {
            site.context.last_flush.is_some()
        });
        self.add(
            kinds,
            7,
            "a framebuffer was bound after the last draw",
            move |site| since_draw(site, site.context.last_bind),
        );
        self.add(
            kinds,
            7,
            "an image was attached after the last draw",
            move |site| since_draw(site, site.context.last_attach),
        );
        self.add(
            kinds,
            7,
            "no draw has followed the last stencil clear",
            move |site| since_draw(site, site.context.last_clear),
        );
        self.add(
            kinds,
            8,
            "a draw has followed the last stencil clear",
            |site| {
                site.context.last_clear.is_some()
                    && site.context.last_draw > site.context.last_clear
            },
        );
        self.add(kinds, 9, "there has been a draw", |site| {
            site.context.last_draw.is_some()
        });
        self.add(
            CLEARS,
            6,
            "the last stencil clear had the same value",
            |site| {
                site.last_clear().is_some_and(|last| {
                    last.image == site.image && last.clear_value() == site.clear_value()
                })
            },
        );
        self.add(CLEARS, 7, "a flush follows before any draw", |site| {
            site.script.calls[site.at..]
                .iter()
                .find(|call| call.kind & (FLUSH | DRAW) != 0)
                .is_some_and(|call| call.kind == FLUSH)
        });
        self.add(DRAWS, 5, "the last stencil clear was masked", |site| {
            site.last_clear()
                .is_some_and(|last| last.state[WRITE_MASK] & 0xFF != 0xFF)
        });
        type Past = (&'static str, u32, fn(&Call, &Call) -> bool);
        let pasts: [Past; 8] = [
            ("the last draw had no stencil buffer", 5, |last, _| {
                last.draw.stencil.is_none()
            }),
            (
                "the last draw went to another framebuffer, without a stencil buffer",
                6,
                |last, now| last.draw.stencil.is_none() && last.draw.index != now.draw.index,
            ),
            (
                "the last draw went to this framebuffer before it had a stencil buffer",
                6,
                |last, now| last.draw.stencil.is_none() && last.draw.index == now.draw.index,
            ),
            (
                "the last draw went to another framebuffer",
                6,
                |last, now| last.draw.index != now.draw.index,
            ),
            (
                "the last draw went to the same framebuffer",
                8,
                |last, now| last.draw.index == now.draw.index,
            ),
            (
                "no stencil or depth state has changed since the last draw",
                7,
                |last, now| last.state.same_tests(&now.state),
            ),
            ("the last draw had STENCIL_TEST disabled", 7, |last, _| {
                !last.state.on(STENCIL_TEST)
            }),
            ("the last draw was scissored", 7, |last, _| {
                last.state.on(SCISSOR_TEST)
            }),
        ];
        for (text, cost, test) in pasts {
            self.add(kinds, cost, text, move |site| {
                site.last_draw().is_some_and(|last| test(last, site))
            });
        }
        self.add(
            DRAWS,
            6,
            "glFrontFace is all that changed since the last draw",
            |site| {
                site.last_draw().is_some_and(|last| {
                    last.state.same_tests(&site.state)
                        && last.state[FRONT_FACE] != site.state[FRONT_FACE]
                })
            },
        );
    }
}
