//! Bounds on a case file. Each is checked before the memory or time that it guards is spent.

pub const FILE_BYTES: usize = 8 << 20;
pub const NESTING: usize = 32;
/// Arrays and objects in a file.
pub const CONTAINERS: usize = 1 << 18;
/// Of `matrix` and `define` together.
pub const PARAMETERS: usize = 256;
/// Characters that a variant appends to the file's name.
pub const SUFFIX: usize = 255;
/// JSON values in one variant, after substitution.
pub const VALUES: usize = 1 << 22;
pub const VARIANTS: usize = 100_000;
/// JSON values over all of a file's variants.
pub const FILE_VALUES: u64 = 1 << 27;
/// A framebuffer's width or height.
pub const SIDE: i64 = 16_384;
pub const FRAMEBUFFERS: usize = 16;
/// Samples over all images of a case; 3840×2160 fits.
pub const SAMPLES: u64 = 1 << 23;
/// Samples kept for comparison, over all checks and reads of a case.
pub const SAMPLES_CHECKED: u64 = 1 << 24;
pub const STEPS: usize = 20_000;
/// `check` steps; each one replays the steps before it.
pub const CHECKS: usize = 256;
/// Vertices over all draws of a case, times their instances.
pub const VERTICES: u64 = 1 << 20;
/// Samples that the steps of one variant visit.
pub const WORK: u64 = 1 << 30;
/// The same over all of a file's variants.
pub const FILE_WORK: u64 = 1 << 33;
/// Contexts of a case, the main one included.
pub const CONTEXTS: usize = 8;
/// Fences of a case, and likewise EGL images.
pub const HANDLES: usize = 64;
