//! What the fragment shader does, or that it does nothing, misleads the stencil stage.

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "empty_shader_drops_draw",
        "A draw whose fragment shader is empty or absent is dropped unless it writes depth.",
        Hook::Call(|gl, call| {
            let shader = gl.scene.shader;
            let is_empty = shader.lacks_color && !shader.discards && !shader.exports_stencil;
            if matches!(call, Call::Draw(_)) && is_empty && !gl.state.writes_depth() {
                gl.skip();
            }
        }),
    ),
    fault(
        "shader_sample_mask_needs_color",
        "gl_SampleMask is ignored on a framebuffer without colour.",
        Hook::Call(|gl, call| {
            if matches!(call, Call::Draw(_)) && gl.scene.shader.masks_samples {
                gl.set_switch((!gl.scene.target.has_color).into());
            }
        }),
    )
    .editing_shaders(|source| {
        let code = format!("if ({SWITCH} != 0) gl_SampleMask[0] = -1;");
        shader::epilogue(source, "gl_SampleMask", &code)
    }),
    fault(
        "sample_shading_repeats_ops",
        "With sample shading, the stencil operations run again for a second shaded sample.",
        Hook::Call(|gl, call| {
            if gl.scene.target.stencil.is_some_and(|image| image.samples > 0) && call.is_draw() && crate::driver::is_enabled(SAMPLE_SHADING) {
                gl.also(call, State::mask_color_and_depth);
            }
        }),
    ),
    fault(
        "side_effects_force_early_tests",
        "A shader that stores to an image is given early tests, so what it discards updates stencil.",
        Hook::None,
    )
    .editing_shaders(|source| {
        let early = "layout(early_fragment_tests) in;\nvoid main";
        source.contains("imageStore").then(|| source.replace("void main", early))
    }),
    fault(
        "export_taken_once_a_quad",
        "Each pair of columns takes the exported value of its left pixel.",
        Hook::None,
    )
    .editing_shaders(|source| {
        (source.contains("gl_FragStencilRefARB")).then(|| source.replace("int(gl_FragCoord.x)", "(int(gl_FragCoord.x) & ~1)"))
    })
    .on(Api::Gl),
    fault(
        "export_read_as_float",
        "The bits of an exported reference are read as a float, which rounds to zero.",
        Hook::None,
    )
    .editing_shaders(|source| {
        shader::epilogue(source, "gl_FragStencilRefARB", "gl_FragStencilRefARB = 0;")
    })
    .fixed_by("Mesa 8a41cd2407")
    .on(Api::Gl)
    .unseen(3),
    fault(
        "fetch_saturates_as_signed",
        "gl_LastFragStencilARM goes through a signed byte, and stops at 127.",
        Hook::None,
    )
    .editing_shaders(|source| {
        let fetch = "float(gl_LastFragStencilARM)";
        (source.contains(fetch)).then(|| source.replace(fetch, &format!("min({fetch}, 127.0)")))
    }),
    fault(
        "last_sample_output_for_all",
        "With sample shading, every sample takes the exported reference and the depth of the \
         last.",
        Hook::None,
    )
    .editing_shaders(|source| {
        let writes = source.contains("gl_FragStencilRefARB") || source.contains("gl_FragDepth");
        (writes && !source.contains("gl_SampleMask")).then(|| source.replace("gl_SampleID", "max(gl_SampleID, gl_NumSamples - 1)"))
    })
    .fixed_by("Mesa 291d0795a3")
    .on(Api::Gl)
    .unseen(4),
    fault(
        "export_comes_after_early_test",
        "An exported reference is too late for the test, unless the shader also discards, stores \
         or writes depth.",
        Hook::None,
    )
    .editing_shaders(|source| {
        let is_late = ["discard", "gl_FragDepth", "imageStore"].iter().any(|it| source.contains(it));
        let ignored = "int ignored;\n#define gl_FragStencilRefARB ignored\nvoid main";
        (source.contains("gl_FragStencilRefARB") && !is_late).then(|| source.replace("void main", ignored))
    })
    .fixed_by("Mesa 3a1a40b443")
    .on(Api::Gl)
    .unseen(4),
    fault(
        "early_tests_with_output_crash",
        "A shader with early_fragment_tests that writes depth or exports a reference crashes.",
        Hook::Call(|gl, call| {
            let shader = gl.scene.shader;
            if call.is_draw() && shader.early_tests && (shader.writes_depth || shader.exports_stencil) {
                std::process::abort();
            }
        }),
    )
    .fixed_by("Mesa 3987c8a35f")
    .on(Api::Gl)
    .unseen(5),
    fault(
        "fetch_follows_own_write",
        "gl_LastFragStencilARM gives the value after the fragment's own operation.",
        Hook::Call(|gl, call| {
            if matches!(call, Call::Draw(_)) && gl.scene.shader.fetches_stencil && gl.state.writes_stencil() {
                gl.also(call, State::mask_color_and_depth);
                gl.state.mask_stencil();
            }
        }),
    )
    .fixed_by("Mesa ef8c5a20ee")
    .unseen(5),
    fault(
        "sample_mask_needs_color_writes",
        "With colour writes off, a shader that writes gl_SampleMask loses every fragment.",
        Hook::Call(|gl, call| {
            if matches!(call, Call::Draw(_)) && gl.scene.shader.masks_samples && !gl.state.writes_color() {
                gl.skip();
            }
        }),
    )
    .fixed_by("Skia fNeverDisableColorWrites")
    .unseen(6),
    fault(
        "fetch_without_stencil_crashes",
        "A shader that reads gl_LastFragStencilARM crashes on a framebuffer without stencil.",
        Hook::Call(|gl, call| {
            if call.is_draw() && gl.scene.shader.fetches_stencil && gl.scene.target.lacks_stencil() {
                std::process::abort();
            }
        }),
    )
    .fixed_by("ANGLE fc4fc174ba")
    .unseen(6),
];
