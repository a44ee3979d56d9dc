//! Faults in what only the compatibility profile has.

use super::prelude::*;
use crate::driver;

pub const FAULTS: &[Fault] = &[
    fault(
        "compiling_a_list_sets_state",
        "Stencil setters take effect when compiled into a display list.",
        Hook::Call(|gl, call| {
            if matches!(call, Call::Event(Event::EndList, _)) && gl.send(call) {
                for setter in std::mem::take(&mut gl.compiled) {
                    gl.also(&mut Call::Set(setter), |_| {});
                }
            }
        }),
    )
    .on(Api::GlCompat),
    fault(
        "list_forgets_face",
        "A display list records the Separate setters for both faces.",
        Hook::Compile(|call| {
            if let Call::Set(setter) = call
                && let Some(Some(face @ (FRONT | BACK))) = setter.face_mut()
            {
                *face = FRONT_AND_BACK;
            }
        }),
    )
    .on(Api::GlCompat),
    fault(
        "list_truncates_reference",
        "A display list keeps the reference in a byte.",
        Hook::Compile(|call| {
            if let Call::Set(Setter::Func { reference, .. }) = call {
                *reference &= 0xFF;
            }
        }),
    )
    .on(Api::GlCompat),
    fault(
        "pop_attrib_forgets_back_face",
        "glPopAttrib does not restore the back state.",
        Hook::Call(|gl, call| pop_keeping(gl, call, |popped, old| popped.back = old.back)),
    )
    .on(Api::GlCompat),
    fault(
        "pop_attrib_forgets_clear_value",
        "glPopAttrib does not restore the stencil clear value.",
        Hook::Call(|gl, call| {
            pop_keeping(gl, call, |popped, old| {
                popped.clear_stencil = old.clear_stencil
            })
        }),
    )
    .on(Api::GlCompat),
    fault(
        "enable_bit_omits_stencil_test",
        "ENABLE_BIT does not save whether the stencil test is on.",
        Hook::Call(|gl, call| {
            let stack = gl.note::<Vec<u32>>(None);
            match *call {
                Call::Event(Event::PushAttrib(mask), _) => stack.push(mask),
                Call::Event(Event::PopAttrib, _)
                    if stack
                        .pop()
                        .is_some_and(|mask| mask & STENCIL_BUFFER_BIT == 0) =>
                {
                    pop_keeping(gl, call, |popped, old| {
                        popped.stencil_test = old.stencil_test
                    })
                }
                _ => {}
            }
        }),
    )
    .on(Api::GlCompat),
    fault(
        "draw_pixels_ignores_write_mask",
        "glDrawPixels ignores the stencil write mask.",
        Hook::Upload(|pixels, state| {
            if let Route::DrawPixels = pixels.route {
                state.each_face(|face| face.write_mask = !0);
            }
        }),
    )
    .on(Api::GlCompat),
    fault(
        "draw_pixels_ignores_scissor",
        "glDrawPixels of stencil ignores the scissor box.",
        Hook::Upload(|pixels, state| {
            state.scissor_test &= !matches!(pixels.route, Route::DrawPixels)
        }),
    )
    .on(Api::GlCompat),
    fault(
        "draw_pixels_uses_back_write_mask",
        "glDrawPixels obeys the back write mask.",
        Hook::Upload(|pixels, state| {
            if let Route::DrawPixels = pixels.route {
                state.swap_faces();
            }
        }),
    )
    .on(Api::GlCompat),
    fault(
        "copy_pixels_ignores_write_mask",
        "glCopyPixels of stencil ignores the write mask.",
        Hook::Call(|gl, call| {
            if let Call::CopyPixels(_, STENCIL) = call {
                gl.state.each_face(|face| face.write_mask = !0);
            }
        }),
    )
    .on(Api::GlCompat),
    fault(
        "alpha_test_follows_stencil",
        "Fragments that fail the alpha test still run stencil operations.",
        Hook::Call(|gl, call| {
            if gl.state.alpha_test && gl.state.writes_stencil() {
                match call {
                    Call::Begin(_) => gl.state.alpha_test = false,
                    _ => gl.send_stencil_apart(call, |gl| gl.state.alpha_test = false),
                }
            }
        }),
    )
    .on(Api::GlCompat),
    fault(
        "two_side_enable_ignored",
        "Enabling STENCIL_TEST_TWO_SIDE_EXT has no effect on draws.",
        Hook::Draw(|state, _| state.two_side = false),
    )
    .on(Api::GlCompat),
    fault(
        "two_side_shares_back_state",
        "EXT_stencil_two_side's back operations overwrite those of glStencilOpSeparate.",
        Hook::Call(|gl, call| {
            if let Call::Set(Setter::Op { face: None, ops }) = *call
                && gl.send(call)
            {
                let back = &mut gl.set.back;
                [back.sfail, back.dpfail, back.dppass] = ops;
            }
        }),
    )
    .on(Api::GlCompat),
    fault(
        "pop_attrib_forgets_two_side",
        "glPopAttrib does not restore STENCIL_TEST_TWO_SIDE_EXT.",
        Hook::Call(|gl, call| pop_keeping(gl, call, |popped, old| popped.two_side = old.two_side)),
    )
    .on(Api::GlCompat)
    .fixed_by("Mesa 79a98dea915")
    .unseen(2),
    fault(
        "draw_pixels_ignores_depth_mask",
        "glDrawPixels of DEPTH_STENCIL writes depth when depth writes are off.",
        Hook::Upload(|pixels, state| state.depth_mask |= matches!(pixels.route, Route::DrawPixels)),
    )
    .on(Api::GlCompat)
    .fixed_by("Mesa 20c2debce82")
    .unseen(2),
    fault(
        "draw_pixels_takes_float_for_packed",
        "glDrawPixels to DEPTH24_STENCIL8 reads FLOAT_32_UNSIGNED_INT_24_8_REV pixels as \
         UNSIGNED_INT_24_8.",
        Hook::Call(|gl, call| {
            if let Some(pixels) = drawn_to(gl, call, DEPTH24_STENCIL8)
                && pixels.type_ == FLOAT_32_UNSIGNED_INT_24_8_REV
            {
                pixels.type_ = UNSIGNED_INT_24_8;
            }
        }),
    )
    .on(Api::GlCompat)
    .fixed_by("Mesa 657f3214e7b")
    .unseen(2),
    fault(
        "draw_pixels_stores_index_as_float",
        "glDrawPixels of STENCIL_INDEX to DEPTH32F_STENCIL8 stores floats, whose low byte is 0.",
        Hook::Call(|gl, call| {
            if let Some(pixels) = drawn_to(gl, call, DEPTH32F_STENCIL8)
                && pixels.format == STENCIL_INDEX
            {
                pixels.bytes.fill(0);
                gl.state.index_offset = 0;
            }
        }),
    )
    .on(Api::GlCompat)
    .fixed_by("Mesa 61ea677bdd0")
    .unseen(2),
    fault(
        "copy_pixels_of_both_drops_stencil",
        "glCopyPixels of DEPTH_STENCIL leaves stencil alone.",
        Hook::Call(|gl, call| {
            if let Call::CopyPixels(_, DEPTH_STENCIL) = call {
                gl.state.mask_stencil();
            }
        }),
    )
    .fixed_by("Mesa e99df05cce")
    .on(Api::GlCompat)
    .unseen(3),
    fault(
        "copy_pixels_flipped_on_default_framebuffer",
        "On the default framebuffer, glCopyPixels of stencil counts its destination from the top.",
        Hook::Call(|gl, call| {
            if let (Call::CopyPixels(area, STENCIL), Some(image)) = (&call, gl.scene.target.stencil)
                && gl.scene.target.is_surface()
            {
                let rows = image.height
                    - area.height
                    - 2 * driver::integers(CURRENT_RASTER_POSITION)[1] as i32;
                driver::raise_raster_position(rows);
                gl.send(call);
                driver::raise_raster_position(-rows);
            }
        }),
    )
    .fixed_by("Mesa c3a0624ef0")
    .on(Api::GlCompat)
    .unseen(3),
    fault(
        "active_face_query_reversed",
        "The query of ACTIVE_STENCIL_FACE_EXT gives the other face.",
        Hook::Answer(|query, _, _| {
            let is_face = query.pname == ACTIVE_STENCIL_FACE_EXT && query.getter != Getter::Boolean;
            is_face.then(|| i64::from(FRONT + BACK) - query.answer)
        }),
    )
    .fixed_by("Mesa 2c9e7ae38b")
    .on(Api::GlCompat)
    .unseen(3),
    fault(
        "copy_pixels_of_stencil_lost",
        "glCopyPixels of STENCIL writes nothing.",
        Hook::Call(|gl, call| {
            if let Call::CopyPixels(_, STENCIL) = call {
                gl.skip();
            }
        }),
    )
    .fixed_by("Mesa c36aac542a")
    .on(Api::GlCompat)
    .unseen(4),
    fault(
        "alpha_transfer_applies_to_stencil",
        "glDrawPixels applies ALPHA_SCALE and ALPHA_BIAS to STENCIL_INDEX pixels.",
        Hook::Upload(|pixels, _| {
            if matches!(pixels.route, Route::DrawPixels) && pixels.format == STENCIL_INDEX {
                let [scale, bias] = [ALPHA_SCALE, ALPHA_BIAS].map(driver::float);
                pixels.map_stencil(|index| (f32::from(index) * scale + bias * 255.0) as u8);
            }
        }),
    )
    .fixed_by("Mesa 906febaf8b")
    .on(Api::GlCompat)
    .unseen(6),
    fault(
        "scaled_packed_read_crashes",
        "glReadPixels of DEPTH_STENCIL crashes under a DEPTH_SCALE or DEPTH_BIAS.",
        Hook::Read(|pixels, _| {
            // Where there is no pixel transfer, both are zero.
            let transfer = [DEPTH_SCALE, DEPTH_BIAS].map(driver::float);
            if matches!(pixels.route, Route::ReadPixels { .. })
                && pixels.format == DEPTH_STENCIL
                && !matches!(transfer, [0.0 | 1.0, 0.0])
            {
                std::process::abort();
            }
        }),
    )
    .fixed_by("Mesa f6a50c0b1f")
    .on(Api::GlCompat)
    .unseen(6),
];

/// Sends a `glPopAttrib`, then lets `keep` put back some of the state from before it.
fn pop_keeping(gl: &mut Context, call: &mut Call, keep: fn(&mut State, &State)) {
    let old = gl.set;
    if matches!(call, Call::Event(Event::PopAttrib, _)) && gl.send(call) {
        keep(&mut gl.set, &old);
    }
}

/// The pixels of a `glDrawPixels` to a stencil image of `format`.
fn drawn_to<'a>(gl: &Context, call: &'a mut Call, format: u32) -> Option<&'a mut Transfer> {
    let image = gl.scene.target.stencil?;
    match call {
        Call::Transfer(pixels) if matches!(pixels.route, Route::DrawPixels) => {
            (image.format == format).then_some(pixels)
        }
        _ => None,
    }
}
