//! The GL state that faults may rewrite.
//!
//! It is read from the driver at each hooked call, so failed calls, display lists and the attribute
//! stack need no model here. Only what no query returns is shadowed.

use super::pixel_store::Store;
use super::rect::Rect;
use crate::driver;
use crate::enums::gl::*;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct State {
    pub stencil_test: bool,
    pub front: Face,
    pub back: Face,
    /// `STENCIL_TEST_TWO_SIDE_EXT`. That extension's own back state is not in here.
    pub two_side: bool,
    pub clear_stencil: i32,
    pub depth_test: bool,
    pub depth_func: u32,
    pub depth_mask: bool,
    pub color_mask: [bool; 4],
    pub scissor_test: bool,
    pub scissor: Rect,
    pub viewport: Rect,
    pub cull: bool,
    pub cull_face: u32,
    pub front_face: u32,
    /// Front, then back.
    pub polygon_mode: [u32; 2],
    pub clip_origin: u32,
    pub rasterizer_discard: bool,
    pub alpha_test: bool,
    pub sample_mask_test: bool,
    pub sample_mask: u32,
    pub sample_coverage: bool,
    pub alpha_to_coverage: bool,
    /// The query and mode of conditional rendering.
    pub condition: Option<(u32, u32)>,
    pub pack: Store,
    pub unpack: Store,
    pub index_shift: i32,
    pub index_offset: i32,
    pub map_stencil: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Face {
    pub func: u32,
    /// As the application gave it, not clamped.
    pub reference: i32,
    pub value_mask: u32,
    pub write_mask: u32,
    pub sfail: u32,
    pub dpfail: u32,
    pub dppass: u32,
}

const FRONT_NAMES: [u32; 6] = [
    STENCIL_FUNC,
    STENCIL_VALUE_MASK,
    STENCIL_WRITEMASK,
    STENCIL_FAIL,
    STENCIL_PASS_DEPTH_FAIL,
    STENCIL_PASS_DEPTH_PASS,
];
const BACK_NAMES: [u32; 6] = [
    STENCIL_BACK_FUNC,
    STENCIL_BACK_VALUE_MASK,
    STENCIL_BACK_WRITEMASK,
    STENCIL_BACK_FAIL,
    STENCIL_BACK_PASS_DEPTH_FAIL,
    STENCIL_BACK_PASS_DEPTH_PASS,
];

pub fn is_stencil_state(pname: u32) -> bool {
    let others = [
        STENCIL_TEST,
        STENCIL_REF,
        STENCIL_BACK_REF,
        STENCIL_CLEAR_VALUE,
        ACTIVE_STENCIL_FACE_EXT,
    ];
    FRONT_NAMES.contains(&pname) || BACK_NAMES.contains(&pname) || others.contains(&pname)
}

/// The function that passes exactly when `func` fails.
pub fn opposite(func: u32) -> u32 {
    // The low three bits of the enum stand for less, equal and greater.
    func ^ 0b111
}

impl Face {
    pub fn ops(&self) -> [u32; 3] {
        [self.sfail, self.dpfail, self.dppass]
    }

    pub fn uses(&self, op: u32) -> bool {
        self.ops().contains(&op)
    }

    pub fn replace_op(&mut self, from: u32, to: u32) {
        for op in [&mut self.sfail, &mut self.dpfail, &mut self.dppass] {
            if *op == from {
                *op = to;
            }
        }
    }

    pub fn writes(&self) -> bool {
        self.write_mask as u8 != 0 && self.ops() != [KEEP; 3]
    }

    pub fn clamped_reference(&self) -> u8 {
        self.reference.clamp(0, 0xFF) as u8
    }

    fn read(names: [u32; 6], reference: i32) -> Self {
        let [func, value_mask, write_mask, sfail, dpfail, dppass] = names.map(driver::unsigned);
        Face {
            func,
            reference,
            value_mask,
            write_mask,
            sfail,
            dpfail,
            dppass,
        }
    }

    fn send(&self, face: u32, old: &Face) {
        let test = |f: &Face| (f.func, f.reference, f.value_mask);
        if test(self) != test(old) {
            driver::glStencilFuncSeparate(face, self.func, self.reference, self.value_mask);
        }
        if self.ops() != old.ops() {
            driver::glStencilOpSeparate(face, self.sfail, self.dpfail, self.dppass);
        }
        if self.write_mask != old.write_mask {
            driver::glStencilMaskSeparate(face, self.write_mask);
        }
    }
}

fn read_rect(pname: u32) -> Rect {
    let [x, y, width, height] = driver::integers(pname).map(|n| n as i32);
    Rect::new(x, y, width, height)
}

/// Runs `read` with the queries of front state answering for the front face, which they do not
/// while `EXT_stencil_two_side` has the back face active.
pub fn with_front_active<T>(read: impl FnOnce() -> T) -> T {
    if driver::unsigned(ACTIVE_STENCIL_FACE_EXT) != BACK {
        return read();
    }
    driver::glActiveStencilFaceEXT(FRONT);
    let result = read();
    driver::glActiveStencilFaceEXT(BACK);
    result
}

impl State {
    pub fn each_face(&mut self, change: impl Fn(&mut Face)) {
        change(&mut self.front);
        change(&mut self.back);
    }

    pub fn swap_faces(&mut self) {
        std::mem::swap(&mut self.front, &mut self.back);
    }

    pub fn writes_stencil(&self) -> bool {
        self.stencil_test && (self.front.writes() || self.back.writes())
    }

    pub fn writes_depth(&self) -> bool {
        self.depth_test && self.depth_mask
    }

    pub fn writes_color(&self) -> bool {
        self.color_mask.contains(&true)
    }

    pub fn writes_only_stencil(&self) -> bool {
        self.writes_stencil() && !self.writes_color() && !self.writes_depth()
    }

    /// Whether each face keeps the value of a fragment that passes the stencil test.
    pub fn keeps_on_stencil_pass(&self) -> bool {
        [self.front, self.back]
            .iter()
            .all(|face| [face.dpfail, face.dppass] == [KEEP; 2])
    }

    /// Narrows the scissor to `area`.
    pub fn clip_to(&mut self, area: Rect) {
        self.scissor = match std::mem::replace(&mut self.scissor_test, true) {
            true => self.scissor.intersection(area),
            false => area,
        };
    }

    pub fn mask_stencil(&mut self) {
        self.each_face(|face| face.write_mask = 0);
    }

    pub fn mask_color_and_depth(&mut self) {
        self.color_mask = [false; 4];
        self.depth_mask = false;
    }

    /// Whether the front write mask, which clears obey, protects any bit.
    pub fn is_masked(&self) -> bool {
        self.front.write_mask as u8 != 0xFF
    }

    /// Whether a stencil clear would set every bit of every pixel.
    pub fn clears_everything(&self) -> bool {
        !self.is_masked()
            && !self.scissor_test
            && !self.rasterizer_discard
            && self.condition.is_none()
    }

    /// Whether the two agree on what hardware keeps in one depth and stencil block.
    pub fn same_depth_stencil(&self, other: &State) -> bool {
        let block = |s: &State| {
            (
                s.stencil_test,
                s.front,
                s.back,
                s.depth_test,
                s.depth_func,
                s.depth_mask,
            )
        };
        block(self) == block(other)
    }

    /// This state without anything that would hold back or alter a clear or a transfer.
    pub fn unhindered(mut self) -> State {
        self.front.write_mask = !0;
        self.depth_mask = true;
        self.scissor_test = false;
        self.rasterizer_discard = false;
        self.condition = None;
        (self.pack, self.unpack) = (Store::TIGHT, Store::TIGHT);
        (self.index_shift, self.index_offset, self.map_stencil) = (0, 0, false);
        self
    }

    fn capabilities(&mut self) -> [(u32, &mut bool); 10] {
        [
            (STENCIL_TEST, &mut self.stencil_test),
            (STENCIL_TEST_TWO_SIDE_EXT, &mut self.two_side),
            (DEPTH_TEST, &mut self.depth_test),
            (SCISSOR_TEST, &mut self.scissor_test),
            (CULL_FACE, &mut self.cull),
            (RASTERIZER_DISCARD, &mut self.rasterizer_discard),
            (ALPHA_TEST, &mut self.alpha_test),
            (SAMPLE_MASK, &mut self.sample_mask_test),
            (SAMPLE_COVERAGE, &mut self.sample_coverage),
            (SAMPLE_ALPHA_TO_COVERAGE, &mut self.alpha_to_coverage),
        ]
    }

    /// The driver's state, given the two things that it does not tell. What the API lacks is zero.
    pub fn read(references: [i32; 2], condition: Option<(u32, u32)>) -> State {
        let [front_mode, back_mode, ..] = driver::integers(POLYGON_MODE).map(|n| n as u32);
        let mut state = State {
            front: with_front_active(|| Face::read(FRONT_NAMES, references[0])),
            back: Face::read(BACK_NAMES, references[1]),
            clear_stencil: driver::integer(STENCIL_CLEAR_VALUE),
            depth_func: driver::unsigned(DEPTH_FUNC),
            depth_mask: driver::integer(DEPTH_WRITEMASK) != 0,
            color_mask: driver::integers(COLOR_WRITEMASK).map(|n| n != 0),
            scissor: read_rect(SCISSOR_BOX),
            viewport: read_rect(VIEWPORT),
            cull_face: driver::unsigned(CULL_FACE_MODE),
            front_face: driver::unsigned(FRONT_FACE),
            // A core profile may return one mode for both faces.
            polygon_mode: [
                front_mode,
                if back_mode == 0 {
                    front_mode
                } else {
                    back_mode
                },
            ],
            clip_origin: driver::unsigned(CLIP_ORIGIN),
            sample_mask: driver::sample_mask(),
            condition,
            pack: Store::read(true),
            unpack: Store::read(false),
            index_shift: driver::integer(INDEX_SHIFT),
            index_offset: driver::integer(INDEX_OFFSET),
            map_stencil: driver::integer(MAP_STENCIL) != 0,
            ..State::default()
        };
        for (capability, enabled) in state.capabilities() {
            *enabled = driver::is_enabled(capability);
        }
        state
    }

    /// Makes the calls that take the driver from `old` to this state.
    pub fn send(mut self, mut old: State) {
        for ((capability, new), (_, old)) in self.capabilities().into_iter().zip(old.capabilities())
        {
            match (*old, *new) {
                (false, true) => driver::glEnable(capability),
                (true, false) => driver::glDisable(capability),
                _ => {}
            }
        }
        self.front.send(FRONT, &old.front);
        self.back.send(BACK, &old.back);
        self.pack.send(true, &old.pack);
        self.unpack.send(false, &old.unpack);

        changed(
            self.clear_stencil,
            old.clear_stencil,
            driver::glClearStencil,
        );
        changed(self.depth_func, old.depth_func, driver::glDepthFunc);
        changed(
            self.depth_mask.into(),
            old.depth_mask.into(),
            driver::glDepthMask,
        );
        changed(self.color_mask, old.color_mask, |[r, g, b, a]| {
            driver::glColorMask(r.into(), g.into(), b.into(), a.into())
        });
        changed(self.scissor, old.scissor, |r| {
            driver::glScissor(r.x, r.y, r.width, r.height)
        });
        changed(self.viewport, old.viewport, |r| {
            driver::glViewport(r.x, r.y, r.width, r.height)
        });
        changed(self.cull_face, old.cull_face, driver::glCullFace);
        changed(self.front_face, old.front_face, driver::glFrontFace);
        changed(self.polygon_mode, old.polygon_mode, |[front, back]| {
            driver::glPolygonMode(FRONT_AND_BACK, front);
            changed(back, front, |mode| driver::glPolygonMode(BACK, mode));
        });
        changed(self.clip_origin, old.clip_origin, |origin| {
            driver::glClipControl(origin, driver::unsigned(CLIP_DEPTH_MODE))
        });
        changed(self.sample_mask, old.sample_mask, |mask| {
            driver::glSampleMaski(0, mask)
        });
        changed(self.condition, old.condition, |condition| {
            if old.condition.is_some() {
                driver::glEndConditionalRender();
            }
            if let Some((query, mode)) = condition {
                driver::glBeginConditionalRender(query, mode);
            }
        });
        for (pname, new, old) in [
            (INDEX_SHIFT, self.index_shift, old.index_shift),
            (INDEX_OFFSET, self.index_offset, old.index_offset),
            (MAP_STENCIL, self.map_stencil.into(), old.map_stencil.into()),
        ] {
            changed(new, old, |value| driver::glPixelTransferi(pname, value));
        }
    }
}

fn changed<T: PartialEq>(new: T, old: T, send: impl FnOnce(T)) {
    if new != old {
        send(new);
    }
}
