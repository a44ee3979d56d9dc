//! The GLSL of every program. A shader holds a feature only if its draw uses it, since merely
//! containing `discard` or `gl_FragDepth` changes the path that a driver takes.

use stencilcheck_oracle::internal::case::{Draw, FragmentShader, Lookup, Stage};
use stencilcheck_oracle::internal::implementation::{Api, Implementation};

use stencilcheck_oracle::internal::implementation::Feature;

use crate::data::{Program, Uniform};
use crate::gl;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shader {
    pub role: Role,
    discard: bool,
    frag_depth: bool,
    early_tests: bool,
    stencil_export: bool,
    layer: bool,
    clip: bool,
    fragment: FragmentShader,
    side_effects: bool,
    fetch: bool,
    /// These are constants of the source.
    export_step: [i32; 3],
    sample_mask: Option<i32>,
    discard_samples: Option<i32>,
    sample_variables: bool,
    lookup: Option<Lookup>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Role {
    /// Writes the vertices' colour.
    #[default]
    Paint,
    /// Keeps the fragments at which a texture has the channels of `u_value`: 0, 1, or 0.5 for either.
    Digit,
    /// Copies a stencil texture into red.
    StencilTexture,
}

impl Shader {
    pub fn with_role(role: Role) -> Shader {
        Shader {
            role,
            ..Shader::default()
        }
    }

    /// The shader for a draw, and the uniforms that it needs.
    pub fn for_draw(draw: &Draw) -> (Shader, Vec<Uniform>) {
        let shader = Shader {
            role: Role::Paint,
            discard: draw.discard.is_some(),
            frag_depth: draw.frag_depth.is_some(),
            early_tests: draw.early_tests,
            stencil_export: draw.stencil_export.is_some(),
            layer: draw.layer.is_some(),
            clip: draw.clip.is_some(),
            fragment: draw.fragment_shader,
            side_effects: draw.side_effects,
            fetch: draw.fetch,
            lookup: draw.lookup,
            export_step: draw.export_step,
            sample_mask: draw.sample_mask,
            discard_samples: draw.discard_samples,
            sample_variables: draw.uses_sample_variables(),
        };
        let integers = [draw.stencil_export, draw.layer];
        let uniforms = [
            draw.discard.map(|rect| {
                Uniform::Rect(
                    [rect.x, rect.y, rect.x + rect.width, rect.y + rect.height]
                        .map(|edge| edge as f32),
                )
            }),
            draw.frag_depth
                .map(|depth| Uniform::Value([depth, 0.0, 0.0, 0.0])),
            (integers != [None; 2])
                .then(|| Uniform::Integers(integers.map(Option::unwrap_or_default))),
        ];
        (shader, uniforms.into_iter().flatten().collect())
    }

    fn version(self, implementation: &Implementation) -> &'static str {
        let is_late =
            self.sample_variables || self.lookup.and_then(super::lookup::late_feature).is_some();
        let for_lookup = self.lookup.and_then(super::lookup::version);
        match implementation.api {
            Api::Gles2 | Api::Webgl1 => "100",
            Api::Gles3 if self.layer || self.side_effects => "320 es",
            Api::Gles3 if is_late && implementation.version >= (3, 2) => "320 es",
            Api::Gles3 if self.early_tests || self.sample_variables || self.lookup.is_some() => {
                "310 es"
            }
            Api::Gles3 | Api::Webgl2 => "300 es",
            _ if for_lookup > Some("420") => for_lookup.unwrap_or_default(),
            _ if self.early_tests || self.side_effects => "420",
            _ if self.sample_variables || for_lookup.is_some() => "400",
            _ if implementation.version >= (3, 2) => "150",
            _ if implementation.version >= (3, 1) => "140",
            _ if implementation.version >= (3, 0) => "130",
            _ => "110",
        }
    }

    /// Whether the driver's newest GLSL is too old for an extension that this shader enables.
    pub fn is_beyond(self, implementation: &Implementation) -> bool {
        self.stencil_export && implementation.version < (3, 1)
    }

    pub fn program(self, implementation: &Implementation) -> Program {
        Program {
            stages: self.sources(implementation),
            context: 0,
            binds_output: implementation.has(Feature::Desktop)
                && implementation.has(Feature::Version3),
        }
    }

    fn sources(self, implementation: &Implementation) -> Vec<(u32, String)> {
        let version = self.version(implementation);
        let is_es = implementation.api.is_es();
        let is_old = matches!(version, "100" | "110");
        let [attribute, output, input, texture] = if is_old {
            ["attribute", "varying", "varying", "texture2D"]
        } else {
            ["in", "out", "in", "texture"]
        };
        let (color, vertex_color) = (
            if is_old { "gl_FragColor" } else { "o_color" },
            if self.layer { "g_color" } else { "v_color" },
        );
        let highp = if is_es { "highp " } else { "" };

        // gl_FragCoord is mediump in ES 2.0, so a texture is stretched over the viewport instead.
        let is_digit = self.role == Role::Digit;
        let [declare_coordinate, set_coordinate] = match is_digit {
            true => [
                &format!("uniform vec4 u_rect;\n{output} vec2 v_coordinate;\n"),
                "  v_coordinate = a_position.xy * u_rect.xy + u_rect.zw;\n",
            ],
            false => [""; 2],
        };

        let [mut sampler, mut look_up] =
            (self.lookup.map(|it| super::lookup::glsl(it, highp))).unwrap_or_default();
        let mut directive = self
            .lookup
            .and_then(|it| super::lookup::directive(it, implementation));
        let [mut declare_more, mut set_more] = [String::new(), String::new()];
        let mut head = format!("#version {version}\n");
        if self.lookup.is_some_and(|it| it.stage == Stage::Vertex) {
            head.extend(directive.take().map(|it| it + "\n"));
            declare_more = format!("{sampler}\nflat out {highp}uint index_out;\n");
            set_more = format!("{look_up}\n  index_out = index;\n");
            sampler = format!("flat in {highp}uint index_out;");
            look_up = format!("  {highp}uint index = index_out;");
        }
        if self.clip {
            declare_more += "uniform vec4 u_value;\n";
            set_more += "  gl_ClipDistance[0] = a_position.x - u_value.y;\n";
        }

        let vertex = format!(
            "{head}{attribute} vec4 a_position;\n{attribute} vec4 a_color;\n{output} vec4 {vertex_color};\n{declare_coordinate}{declare_more}\
             void main() {{\n  gl_Position = vec4(a_position.xyz, 1.0);\n  gl_PointSize = a_position.w;\n  {vertex_color} = a_color;\n{set_coordinate}{set_more}}}\n"
        );
        // ES has point sizes in this stage only by extension, and no polygon mode that needs them.
        let point_size = if is_es {
            ""
        } else {
            "    gl_PointSize = 1.0;\n"
        };
        let geometry = format!(
            "#version {version}\nlayout(triangles) in;\nlayout(triangle_strip, max_vertices = 3) out;\n\
             uniform {highp}ivec2 u_integers;\nin vec4 g_color[];\nout vec4 v_color;\nvoid main() {{\n  for (int i = 0; i < 3; i++) {{\n\
             \x20   gl_Position = gl_in[i].gl_Position;\n{point_size}    gl_Layer = u_integers.y;\n    v_color = g_color[i];\n    EmitVertex();\n  }}\n}}\n"
        );

        let is_stencil_texture = self.role == Role::StencilTexture;
        let painted = match self.lookup {
            _ if self.fetch => {
                "vec4(vec3(floor(float(gl_LastFragStencilARM) / 16.0), mod(float(gl_LastFragStencilARM), 16.0), 0.0) / 15.0, v_color.a)"
            }
            Some(_) => {
                "vec4(vec3(uvec3(index >> 4u & 15u, index & 15u, index > 255u ? 15u : 0u)) / 15.0, v_color.a)"
            }
            None => "v_color",
        };
        let paints = self.fragment == FragmentShader::Color;
        let terms = (self.export_step.iter().zip([
            "int(gl_FragCoord.x)",
            "int(gl_FragCoord.y)",
            "gl_SampleID",
        ]))
        .filter(|(step, _)| **step != 0)
        .map(|(step, term)| format!(" + {step} * {term}"));
        let lines: &[(bool, &str)] = &[
            (true, &format!("#version {version}")),
            (
                directive.is_some(),
                directive.as_deref().unwrap_or_default(),
            ),
            (
                self.stencil_export,
                "#extension GL_ARB_shader_stencil_export : require",
            ),
            (
                self.fetch,
                "#extension GL_ARM_shader_framebuffer_fetch_depth_stencil : require",
            ),
            (
                is_es && self.sample_variables && version != "320 es",
                "#extension GL_OES_sample_variables : require",
            ),
            (
                is_es && is_old,
                "#ifdef GL_FRAGMENT_PRECISION_HIGH\nprecision highp float;\n#else\nprecision mediump float;\n#endif",
            ),
            (is_es && !is_old, "precision highp float;"),
            (self.early_tests, "layout(early_fragment_tests) in;"),
            (self.discard, "uniform vec4 u_rect;"),
            (self.frag_depth || is_digit, "uniform vec4 u_value;"),
            (self.stencil_export, "uniform ivec2 u_integers;"),
            (is_digit, "uniform sampler2D u_texture;"),
            (
                is_stencil_texture,
                &format!("uniform {highp}usampler2D u_texture;"),
            ),
            (
                self.side_effects,
                &format!("layout(rgba8) writeonly uniform {highp}image2D u_image;"),
            ),
            (paints, &format!("{input} vec4 v_color;")),
            (is_digit, &format!("{input} vec2 v_coordinate;")),
            (self.lookup.is_some(), &sampler),
            (paints && !is_old, "out vec4 o_color;"),
            (true, "void main() {"),
            // Before any discard, after which derivatives are undefined.
            (self.lookup.is_some(), &look_up),
            (
                self.side_effects,
                "  imageStore(u_image, ivec2(0), vec4(1.0));",
            ),
            (
                self.discard_samples.is_some(),
                &format!(
                    "  if ((({} >> gl_SampleID) & 1) == 1) discard;",
                    self.discard_samples.unwrap_or(0)
                ),
            ),
            (
                self.discard,
                "  if (all(greaterThan(gl_FragCoord.xy, u_rect.xy)) && all(lessThan(gl_FragCoord.xy, u_rect.zw))) discard;",
            ),
            (
                is_digit,
                &format!(
                    "  if (any(greaterThan(abs({texture}(u_texture, v_coordinate) - u_value), vec4(0.75)))) discard;"
                ),
            ),
            (self.frag_depth, "  gl_FragDepth = u_value.x;"),
            (
                self.stencil_export,
                &format!(
                    "  gl_FragStencilRefARB = u_integers.x{};",
                    String::from_iter(terms)
                ),
            ),
            (
                self.sample_mask.is_some(),
                &format!("  gl_SampleMask[0] = {};", self.sample_mask.unwrap_or(0)),
            ),
            (
                paints && !is_stencil_texture,
                &format!("  {color} = {painted};"),
            ),
            (
                is_stencil_texture,
                "  o_color = vec4(float(texelFetch(u_texture, ivec2(gl_FragCoord.xy), 0).r) / 255.0);",
            ),
            (true, "}"),
        ];
        let fragment = lines
            .iter()
            .filter(|(used, _)| *used)
            .flat_map(|(_, line)| [line, "\n"])
            .collect();

        let mut stages = vec![(gl::VERTEX_SHADER, vertex)];
        stages.extend(
            (self.fragment != FragmentShader::Absent).then_some((gl::FRAGMENT_SHADER, fragment)),
        );
        stages.extend(self.layer.then_some((gl::GEOMETRY_SHADER, geometry)));
        stages
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::process::Command;

    use stencilcheck_oracle::internal::case::enumerants::TextureTarget;
    use stencilcheck_oracle::internal::case::{Case, Framebuffer, LookupFunction, Rect, Step};

    use super::*;

    /// The sources of every program that some driver can be given.
    fn all_programs() -> BTreeSet<Vec<(u32, String)>> {
        let versions = (10..=46).map(|number| (number / 10, number % 10));
        let drivers = Api::ALL.into_iter().flat_map(|api| {
            let lowest = match api {
                Api::Gl => (3, 2),
                Api::GlCompat | Api::Gles2 | Api::Webgl1 => (2, 0),
                Api::Gles3 | Api::Webgl2 => (3, 0),
            };
            let exists =
                move |&version: &_| lowest <= version && (!api.is_es() || version <= (3, 2));
            let driver = move |version| Implementation {
                version,
                ..Implementation::nominal(api)
            };
            versions.clone().filter(exists).map(driver)
        });
        let mut programs = BTreeSet::new();
        for driver in drivers {
            let mut shaders = vec![Shader::with_role(Role::Digit)];
            if driver.has(Feature::StencilTexturing) && driver.has(Feature::Version3) {
                shaders.push(Shader::with_role(Role::StencilTexture));
            }
            let runnable = |draw: Draw| {
                let shader = Shader::for_draw(&draw).0;
                let case = Case::new(Framebuffer::of_size([1, 1]), vec![Step::Draw { draw }]);
                (case.check_shape().is_ok()
                    && driver.supports(&case).is_ok()
                    && !shader.is_beyond(&driver))
                .then_some(shader)
            };
            // Every set of the first five, and each later one alone and with the first.
            let later = (5..11).flat_map(|feature| [1 << feature, 1 << feature | 1]);
            for features in (0..32).chain(later) {
                let has = |feature: u8| features >> feature & 1 == 1;
                let draw = Draw {
                    discard: has(0).then_some(Rect::default()),
                    frag_depth: has(1).then_some(0.5),
                    early_tests: has(2),
                    stencil_export: (has(3) || has(5)).then_some(1),
                    export_step: [i32::from(has(5)); 3],
                    sample_mask: has(6).then_some(1),
                    discard_samples: has(7).then_some(1),
                    side_effects: has(8),
                    fragment_shader: match (has(9), has(10)) {
                        (true, _) => FragmentShader::Empty,
                        (_, true) => FragmentShader::Absent,
                        _ => FragmentShader::Color,
                    },
                    layer: has(4).then_some(0),
                    mode: gl::TRIANGLES,
                    ..Draw::default()
                };
                shaders.extend(runnable(draw));
            }
            let functions = LookupFunction::NAMES
                .into_iter()
                .map(|(_, function)| function);
            for (function, &(_, target)) in
                functions.flat_map(|it| TextureTarget::NAMES.iter().map(move |target| (it, target)))
            {
                let plain = Lookup {
                    function,
                    target,
                    offset: [-1, 1],
                    ..Lookup::default()
                };
                let is_gather = function == LookupFunction::Gather;
                let richer = [
                    Lookup {
                        depth: true,
                        ..plain
                    },
                    Lookup {
                        texel_offset: Some([-8, 7]),
                        bias: -1,
                        ..plain
                    },
                    Lookup {
                        texel_offset: Some([1, 0]),
                        channel: is_gather.into(),
                        stage: Stage::Vertex,
                        ..plain
                    },
                ];
                // The newest versions have every form; the others differ only in their first lines.
                let is_newest = driver.version == Implementation::nominal(driver.api).version;
                let is_plain = (function as usize) < 2;
                let all = richer
                    .into_iter()
                    .filter(|_| is_newest)
                    .chain((is_newest || is_plain).then_some(plain));
                shaders.extend(all.filter_map(|it| {
                    runnable(Draw {
                        lookup: Some(it),
                        ..Draw::default()
                    })
                }));
            }
            shaders.extend(runnable(Draw {
                clip: Some(1),
                frag_depth: Some(0.5),
                ..Draw::default()
            }));
            programs.extend(shaders.iter().map(|shader| shader.sources(&driver)));
        }
        programs
    }

    #[test]
    fn the_reference_compiler_accepts_every_program() {
        let (folder, programs) = (tempfile::tempdir().unwrap(), all_programs());
        assert!(programs.len() > 50);
        let accepts = |flags: &[&str], stages: &[&(u32, String)]| {
            let mut glslang = Command::new("glslangValidator");
            glslang.args(flags).current_dir(&folder);
            for (number, (stage, source)) in stages.iter().enumerate() {
                let name = match *stage {
                    gl::VERTEX_SHADER => format!("{number}.vert"),
                    gl::FRAGMENT_SHADER => format!("{number}.frag"),
                    _ => format!("{number}.geom"),
                };
                std::fs::write(folder.path().join(&name), source).unwrap();
                glslang.arg(name);
            }
            let output = glslang.output().expect("glslang-tools is installed");
            let log = String::from_utf8_lossy(&output.stdout);
            assert!(output.status.success() && !log.contains("WARNING"), "{log}");
        };
        let shaders = BTreeSet::from_iter(programs.iter().flatten());
        accepts(&[], &Vec::from_iter(shaders));
        // Starting the compiler is slow, so it links one program for each set of interfaces.
        let mut linked = BTreeSet::new();
        for stages in &programs {
            let starts = ["#version", "in ", "out ", "flat ", "varying ", "uniform "];
            let lines = stages.iter().flat_map(|(_, source)| source.lines());
            let shared = lines.filter(|line| {
                starts.iter().any(|start| line.starts_with(start)) && !line.contains("sampler")
            });
            if linked.insert(Vec::from_iter(shared)) {
                accepts(&["-l"], &Vec::from_iter(stages));
            }
        }
    }
}
