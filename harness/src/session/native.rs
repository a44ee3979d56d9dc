//! Opening the machine's own driver, and learning what the oracle must know of it.

use stencilcheck_gl::{GlExecutor, Profile};
use stencilcheck_oracle::internal::implementation::{Api, Feature, Implementation};
use stencilcheck_plan::{Executor, gl, point_size_range};

use crate::process::protocol::{Config, Greeting};
use crate::results::DriverId;

/// The error has a line for each thing tried.
pub fn open(config: &Config) -> Result<(Box<dyn Executor>, Greeting), Vec<String>> {
    let profile = match config.api {
        Api::Gl => Profile::Core,
        Api::GlCompat => Profile::Compatibility,
        Api::Gles2 => Profile::Es2,
        Api::Gles3 => Profile::Es3,
        Api::Webgl1 | Api::Webgl2 => return Err(vec!["WebGL needs a browser".to_owned()]),
    };
    let executor = GlExecutor::open(&config.choice, profile)?;
    let told = executor.describe();
    let mut implementation = Implementation {
        version: told.version,
        extensions: told.extensions,
        window_has_alpha: told.window_has_alpha,
        ..Implementation::nominal(config.api)
    };
    ask_for_limits(&executor, &mut implementation);
    let id = DriverId {
        vendor: told.vendor,
        renderer: told.renderer,
        version: told.version_text,
        api: config.api.name().to_owned(),
    };
    Ok((
        Box::new(executor),
        Greeting {
            id,
            platform: told.platform,
            implementation,
        },
    ))
}

fn ask_for_limits(executor: &GlExecutor, implementation: &mut Implementation) {
    let has = |feature| implementation.has(feature);
    let sizes = [
        Some(gl::MAX_TEXTURE_SIZE),
        has(Feature::Version3).then_some(gl::MAX_CUBE_MAP_TEXTURE_SIZE),
        has(Feature::Framebuffers).then_some(gl::MAX_RENDERBUFFER_SIZE),
    ];
    let sizes = sizes
        .into_iter()
        .flatten()
        .map(|pname| executor.integers(pname)[0]);
    let max_size = sizes.chain(executor.integers(gl::MAX_VIEWPORT_DIMS)).min();
    let counter_bits = has(Feature::CountingQuery).then(|| executor.query_counter_bits());
    let [_, max_point_size] = executor.floats(point_size_range(implementation.api));
    implementation.max_size = max_size.unwrap_or(0).max(0) as u32;
    implementation.max_point_size = max_point_size.max(1.0) as u32;
    implementation.query_counter_bits = counter_bits.unwrap_or(0).max(0) as u32;
}
